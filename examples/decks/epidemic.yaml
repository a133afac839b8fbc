# Epidemiology: susceptible, infectious and recovered shares of a population, by the day. Contacts
# wind down from day 30 to day 40.
Problem:
  Type: Equations
  Variables: [S, I, R]
  Initial State: [0.9999, 0.0001, 0]
  Parameters: {before: 0.35, after: 0.12, recovery: 0.1}
  Definitions:
    # YAML needs quotes round a text with " : " in it.
    contact: "t < 30 ? before : max(after, before + (after - before)*(t - 30)/10)"
    infections: contact*S*I
  Right-Hand Side:
    S: -infections
    I: infections - recovery*I
    R: recovery*I
Time Step Control:
  Final Time: 200
  Initial Time Step: 0.1
Stepper:
  Stepper Type: Radau IIA
