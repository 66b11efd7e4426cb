<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<we:webextension xmlns:we="http://schemas.microsoft.com/office/webextensions/webextension/2010/11" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" id="{6B1F0C52-3E7A-4D19-9A44-58C2D07E91B3}">
  <we:reference id="wa200008175" version="1.0.0.0" store="en-US" storeType="OMEX"/>
  <we:alternateReferences>
    <we:reference id="wa200008175" version="1.0.0.0" store="wa200008175" storeType="OMEX"/>
  </we:alternateReferences>
  <we:properties>
    <we:property name="addinVersion" value="&quot;1.0.0.0-35&quot;"/>
    <we:property name="pyodideVersion" value="&quot;0.27.5&quot;"/>
    <we:property name="requirements.txt" value="$requirements"/>
    <we:property name="main.py" value="$script"/>
  </we:properties>
  <we:bindings/>
  <we:snapshot/>
  <we:extLst>
    <a:ext uri="{D87F86FE-615C-45B5-9D79-34F1136793EB}">
      <we:containsCustomFunctions/>
    </a:ext>
    <a:ext uri="{7C84B067-C214-45C3-A712-C9D94CD141B2}">
      <we:customFunctionIdList>$functions</we:customFunctionIdList>
    </a:ext>
  </we:extLst>
</we:webextension>
