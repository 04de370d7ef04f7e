<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <enum id="org.galvo.Galvo.export.format">
    <value nick="edf" value="0"/>
    <value nick="bdf" value="1"/>
    <value nick="csv" value="2"/>
    <value nick="bids" value="3"/>
  </enum>
  <schema id="org.galvo.Galvo.export" path="/org/galvo/Galvo/export/">
    <key name="format" enum="org.galvo.Galvo.export.format">
      <default>'edf'</default>
      <summary>The format of the last export</summary>
    </key>
    <key name="anonymize" type="b">
      <default>false</default>
      <summary>Whether the last export left out names, ids and dates</summary>
    </key>
  </schema>
</schemalist>
