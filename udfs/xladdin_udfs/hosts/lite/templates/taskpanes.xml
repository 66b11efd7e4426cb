<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<wetp:taskpanes xmlns:wetp="http://schemas.microsoft.com/office/webextensions/taskpanes/2010/11" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
  <wetp:taskpane dockstate="right" visibility="1" width="350" row="0">
    <wetp:webextensionref r:id="rId1"/>
  </wetp:taskpane>
</wetp:taskpanes>
