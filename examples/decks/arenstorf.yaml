# Celestial mechanics: Arenstorf's closed orbit of a light body round the Earth and the Moon, in
# the frame that turns with them, over one period.
# From Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I.
Problem:
  Type: Equations
  Variables: [x, y, vx, vy]
  Initial State: [0.994, 0, 0, -2.00158510637908252240537862224]
  Parameters:
    moon: 0.012277471  # Its share of the mass.
  Definitions:
    earth: 1 - moon
    earthPull: earth*((x + moon)^2 + y^2)^-1.5
    moonPull: moon*((x - earth)^2 + y^2)^-1.5
  Right-Hand Side:
    x: vx
    y: vy
    vx: x + 2*vy - earthPull*(x + moon) - moonPull*(x - earth)
    vy: y - 2*vx - (earthPull + moonPull)*y
Time Step Control:
  Final Time: 17.0652165601579625588917206249
  Maximum Relative Error: 1e-11
  Maximum Absolute Error: 1e-12
