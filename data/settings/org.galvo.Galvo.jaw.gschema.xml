<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.jaw" path="/org/galvo/Galvo/jaw/">
    <key name="sets" type="u">
      <range min="0" max="2"/>
      <default>2</default>
      <summary>The sites in use: 0 for set A, 1 for set B, 2 for both</summary>
    </key>
    <key name="mains" type="u">
      <range min="0" max="3"/>
      <default>0</default>
      <summary>The notch: 0 to find the mains, 1 for 50 Hz, 2 for 60 Hz, 3 for none</summary>
    </key>
    <key name="range" type="d">
      <range min="25" max="1000"/>
      <default>250</default>
      <summary>The level of a full bar, in µV</summary>
    </key>
    <key name="dead-band" type="d">
      <range min="0" max="100"/>
      <default>5</default>
      <summary>The level below which a bar stays dark, in µV</summary>
    </key>
    <key name="wirings" type="a{sv}">
      <default>{}</default>
      <summary>For each amplifier, the labels of each site’s two inputs</summary>
    </key>
  </schema>
</schemalist>
