<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <!-- The first two types have the names that EDFbrowser gives them. -->
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <generic-icon name="org.galvo.Galvo"/>
    <glob pattern="*.edf"/>
    <!-- The version, and the first dots of the start date and time. -->
    <magic>
      <match type="string" offset="0" value="0       ">
        <match type="string" offset="170" value=".">
          <match type="string" offset="178" value="."/>
        </match>
      </match>
    </magic>
  </mime-type>
  <!-- Bitmap fonts have the same extension, so the first bytes decide. -->
  <mime-type type="application/x-bdf">
    <comment>BDF recording</comment>
    <generic-icon name="org.galvo.Galvo"/>
    <glob pattern="*.bdf"/>
    <magic>
      <match type="string" offset="0" value="\xffBIOSEMI"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-brainvision-header">
    <comment>BrainVision recording</comment>
    <generic-icon name="org.galvo.Galvo"/>
    <glob pattern="*.vhdr"/>
  </mime-type>
  <!-- By its signature alone: several other makers' files end in .eeg too. -->
  <mime-type type="application/x-nihon-kohden-eeg">
    <comment>Nihon Kohden recording</comment>
    <generic-icon name="org.galvo.Galvo"/>
    <magic>
      <match type="string" offset="0" value="EEG-1100"/>
      <match type="string" offset="0" value="EEG-1200A"/>
      <match type="string" offset="0" value="EEG-2100"/>
      <match type="string" offset="0" value="QI-403A"/>
      <match type="string" offset="0" value="DAE-2100D"/>
    </magic>
  </mime-type>
</mime-info>
