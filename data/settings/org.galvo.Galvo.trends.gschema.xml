<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.trends" path="/org/galvo/Galvo/trends/">
    <key name="shown" type="b">
      <default>false</default>
      <summary>Whether the trends show below the traces</summary>
    </key>
    <key name="aeeg" type="b">
      <default>true</default>
      <summary>Whether the trends include the aEEG</summary>
    </key>
    <key name="spectra" type="b">
      <default>true</default>
      <summary>Whether the trends include the spectral arrays</summary>
    </key>
    <key name="ratio" type="b">
      <default>true</default>
      <summary>Whether the trends include the alpha/delta ratio</summary>
    </key>
    <key name="asymmetry" type="b">
      <default>true</default>
      <summary>Whether the trends include the asymmetry</summary>
    </key>
    <key name="suppression" type="b">
      <default>true</default>
      <summary>Whether the trends include the suppression ratio</summary>
    </key>
  </schema>
</schemalist>
