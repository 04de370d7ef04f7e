<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.training" path="/org/galvo/Galvo/training/">
    <key name="band" type="u">
      <range min="0" max="2"/>
      <default>0</default>
      <summary>0 trains alpha, 1 theta, and 2 the chosen band</summary>
    </key>
    <key name="low-hz" type="d">
      <range min="4" max="28"/>
      <default>12</default>
      <summary>The chosen band's lower edge</summary>
    </key>
    <key name="high-hz" type="d">
      <range min="6" max="30"/>
      <default>15</default>
      <summary>The chosen band's upper edge</summary>
    </key>
    <key name="baseline-seconds" type="d">
      <range min="10" max="600"/>
      <default>60</default>
      <summary>The baseline's length</summary>
    </key>
    <key name="block-seconds" type="d">
      <range min="10" max="1800"/>
      <default>180</default>
      <summary>Each block's length</summary>
    </key>
    <key name="rest-seconds" type="d">
      <range min="0" max="600"/>
      <default>20</default>
      <summary>The rest between blocks</summary>
    </key>
    <key name="blocks" type="d">
      <range min="1" max="30"/>
      <default>5</default>
      <summary>How many blocks a training has</summary>
    </key>
    <key name="channel" type="s">
      <default>'O1-AVG'</default>
      <summary>The channel that is trained</summary>
    </key>
    <key name="sound" type="b">
      <default>true</default>
      <summary>Reward with the tone as well as the display</summary>
    </key>
    <key name="full-screen" type="b">
      <default>true</default>
      <summary>The display fills the screen</summary>
    </key>
  </schema>
</schemalist>
