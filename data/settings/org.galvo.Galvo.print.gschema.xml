<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="galvo">
  <schema id="org.galvo.Galvo.print" path="/org/galvo/Galvo/print/">
    <key name="paper" type="s">
      <choices>
        <choice value="region"/>
        <choice value="a4"/>
        <choice value="letter"/>
      </choices>
      <default>'region'</default>
      <summary>The paper size, or the one that is usual in the region</summary>
    </key>
    <key name="letterhead" type="s">
      <default>''</default>
      <summary>The clinic's name on the first line, and its address on further lines</summary>
    </key>
    <key name="signer" type="s">
      <default>''</default>
      <summary>The name that was last used to sign a report</summary>
    </key>
  </schema>
</schemalist>
