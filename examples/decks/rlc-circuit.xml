<ParameterList name="TimeSchur">
  <!-- Electrical engineering: a resistor, a coil and a capacitor in series, switched onto the mains.
       The equations are linear, so one direct solve finishes them. -->
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Equations"/>
    <Parameter name="Variables" type="Array(string)" value="{charge, current}"/>
    <Parameter name="Initial State" type="Array(double)" value="{0, 0}"/>
    <ParameterList name="Parameters">
      <Parameter name="R" type="double" value="10"/>
      <Parameter name="C" type="double" value="1e-5"/>
    </ParameterList>
    <ParameterList name="Right-Hand Side">
      <Parameter name="charge" type="string" value="current"/>
      <Parameter name="current" type="string" value="325*cos(2*pi*50*t) - R*current - charge/C"/>
    </ParameterList>
    <!-- The second row holds the inductance. -->
    <Parameter name="Mass Matrix" type="string" value="1 0; 0 0.5"/>
  </ParameterList>
  <ParameterList name="Time Step Control">
    <Parameter name="Final Time" type="double" value="0.25"/>
    <Parameter name="Number of Time Steps" type="int" value="10000"/>
  </ParameterList>
  <ParameterList name="Stepper">
    <Parameter name="Stepper Type" type="string" value="Gauss"/>
    <Parameter name="Stages" type="int" value="2"/>
  </ParameterList>
  <ParameterList name="Nonlinear Solver">
    <Parameter name="Strategy" type="string" value="Nonlinear Schur"/>
  </ParameterList>
</ParameterList>
