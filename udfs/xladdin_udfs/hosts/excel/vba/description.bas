Private Sub Describe{{name}}()
    Dim hints As Variant
{{hints}}
    Describe "{{name}}", {{help}}, hints
End Sub
