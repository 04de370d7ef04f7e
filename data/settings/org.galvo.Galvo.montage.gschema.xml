<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.montage" path="/org/galvo/Galvo/montage/">
    <key name="input-numbers" type="b">
      <default>false</default>
      <summary>Show input numbers in place of electrode names in the montage editor</summary>
    </key>
  </schema>
</schemalist>
