<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.sound" path="/org/galvo/Galvo/sound/">
    <key name="sensitivity" type="d">
      <range min="1" max="10"/>
      <default>5</default>
      <summary>Pitch swing and squelch, in steps of 3 dB</summary>
    </key>
    <key name="observer-output" type="s">
      <default>''</default>
      <summary>The observer's sound device; empty for the system's choice</summary>
    </key>
    <key name="observer-volume" type="d">
      <range min="0" max="100"/>
      <default>70</default>
      <summary>The observer's volume, in percent</summary>
    </key>
    <key name="observer-muted" type="b">
      <default>false</default>
      <summary>The observer hears nothing</summary>
    </key>
    <key name="patient-output" type="s">
      <default>''</default>
      <summary>The patient's sound device; "right" for that side of the observer's, empty for none</summary>
    </key>
    <key name="patient-volume" type="d">
      <range min="0" max="100"/>
      <default>50</default>
      <summary>The patient's volume, in percent</summary>
    </key>
    <key name="patient-muted" type="b">
      <default>false</default>
      <summary>The patient hears nothing</summary>
    </key>
    <key name="microphone" type="s">
      <default>''</default>
      <summary>The device for spoken notes; empty for the system's choice</summary>
    </key>
  </schema>
</schemalist>
