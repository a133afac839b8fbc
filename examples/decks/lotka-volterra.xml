<ParameterList name="TimeSchur">
  <!-- The predator-prey problem of Badia and Olm, over about one period:
       u' = alpha u - beta u v, v' = delta u v - gamma v. -->
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Lotka-Volterra"/>
    <ParameterList name="Parameters">
      <Parameter name="alpha" type="double" value="3.0"/>
      <Parameter name="beta" type="double" value="0.2"/>
      <Parameter name="gamma" type="double" value="2.0"/>
      <Parameter name="delta" type="double" value="0.1"/>
    </ParameterList>
    <Parameter name="Initial State" type="Array(double)" value="{10.0, 40.0}"/>
  </ParameterList>
  <ParameterList name="Time Step Control">
    <Parameter name="Final Time" type="double" value="3.0"/>
    <Parameter name="Number of Time Steps" type="int" value="8000000"/>
  </ParameterList>
  <ParameterList name="Stepper">
    <Parameter name="Stepper Type" type="string" value="Backward Euler"/>
  </ParameterList>
</ParameterList>
