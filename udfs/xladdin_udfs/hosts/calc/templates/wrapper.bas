REM $signature
Function $name($parameters)
    $name = XladdinCall("$name", Array($arguments))
End Function
