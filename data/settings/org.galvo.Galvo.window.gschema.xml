<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.window" path="/org/galvo/Galvo/window/">
    <key name="style" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'system'</default>
      <summary>Light or dark style</summary>
    </key>
    <key name="pixels-per-mm" type="d">
      <range min="0" max="40"/>
      <default>0</default>
      <summary>Pixels in a millimetre as set with a ruler, or 0 to trust the monitor</summary>
    </key>
  </schema>
</schemalist>
