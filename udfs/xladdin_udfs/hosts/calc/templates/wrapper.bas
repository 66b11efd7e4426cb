REM $signature
Function $name($parameters)
    On Error GoTo Failed
    $name = XladdinCall("$name", Array($arguments))
    Exit Function
Failed:
    $name = XladdinFailure()
End Function
