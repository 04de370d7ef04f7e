<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.checks" path="/org/galvo/Galvo/checks/">
    <key name="impedance-limit" type="d">
      <range min="1000" max="1000000"/>
      <default>5000</default>
      <summary>The highest good electrode impedance, in ohms</summary>
    </key>
    <key name="calibration-sine" type="b">
      <default>false</default>
      <summary>Calibrate with a 10 Hz sine instead of a step</summary>
    </key>
    <key name="calibration-height" type="d">
      <range min="2" max="1000"/>
      <default>50</default>
      <summary>The calibration signal's height, in microvolts</summary>
    </key>
  </schema>
</schemalist>
