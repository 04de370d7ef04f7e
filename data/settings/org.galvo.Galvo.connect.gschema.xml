<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.connect" path="/org/galvo/Galvo/connect/">
    <key name="recent-sources" type="as">
      <default>[]</default>
      <summary>The last source of each kind that was connected, newest first</summary>
    </key>
  </schema>
</schemalist>
