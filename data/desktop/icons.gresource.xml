<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <!-- GTK looks here by itself, so a Galvo that is not installed has its icon too. -->
  <gresource prefix="/org/galvo/Galvo">
    <file>icons/scalable/apps/org.galvo.Galvo.svg</file>
  </gresource>
</gresources>
