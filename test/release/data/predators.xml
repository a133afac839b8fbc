<ParameterList name="Any name">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Lotka-Volterra"/>
    <Parameter name="Initial State" type="Array(double)" value="{12, 30}"/>
    <ParameterList name="Parameters">
      <Parameter name="alpha" type="double" value="2.5"/>
      <Parameter name="gamma" type="int" value="1"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Time Step Control">
    <Parameter name="Initial Time" type="double" value="0.5"/>
    <Parameter name="Final Time" type="double" value="1.5"/>
    <Parameter name="Number of Time Steps" type="int" value="100"/>
  </ParameterList>
  <ParameterList name="Stepper">
    <Parameter name="Stepper Type" type="string" value="Backward Euler"/>
  </ParameterList>
  <ParameterList name="Hierarchy">
    <Parameter name="Levels" type="int" value="3"/>
    <Parameter name="Coarsening Ratio" type="Array(int)" value="{5, 4}"/>
  </ParameterList>
  <ParameterList name="Nonlinear Solver">
    <Parameter name="Strategy" type="string" value="Nonlinear Schur"/>
    <Parameter name="Schur Level" type="int" value="2"/>
    <Parameter name="Windows" type="string" value="None"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Output Index Interval" type="int" value="30"/>
  </ParameterList>
</ParameterList>
