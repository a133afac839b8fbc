# A linear reservoir, fed by daily rain that holds for its whole day. The rain is made up.
Problem:
  Type: Equations
  Variables: [storage]
  Initial State: [10]
  Inputs:
    rain: {File: rain.csv, Time Unit: days, Interpolation: Previous}
  Right-Hand Side: {storage: rain - storage/4}
  Outputs: {runoff: storage/4}
Time Step Control: {Final Time: 7}
