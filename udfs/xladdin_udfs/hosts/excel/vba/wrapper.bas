Public Function {{name}}({{parameters}}) As Variant
Attribute {{name}}.VB_Description = "{{help}}"
    {{name}} = XladdinCall("{{name}}", "{{dated}}", Array({{arguments}}))
End Function
