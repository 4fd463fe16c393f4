' What the ribbon's buttons do in Excel, before and after Python's part.
Option Explicit

Private pressed As Boolean

Public Sub Press(ByVal key As String)
    Dim cause As String, python As New IfctpPython
    If pressed Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first. If it is in Protected View, press Enable Editing.", vbInformation, "IFCTP"
        Exit Sub
    End If
    pressed = True
    #If Mac Then
        cause = python.Press(key, ActiveWorkbook.Name)
    #Else
        ' Excel is put back as it was, even if Python was killed.
        Dim mode As Variant, updating As Boolean, firing As Boolean, status As Variant
        On Error Resume Next
        mode = Application.Calculation
        updating = Application.ScreenUpdating
        firing = Application.EnableEvents
        status = Application.StatusBar
        Application.StatusBar = "IFCTP: starting"
        cause = python.Press(key, ActiveWorkbook.Name)
        If Application.Calculation <> mode Then Application.Calculation = mode
        Application.ScreenUpdating = updating
        Application.EnableEvents = firing
        Application.StatusBar = status
        On Error GoTo 0
    #End If
    pressed = False
    If cause <> "" Then MsgBox cause & vbNewLine & python.Advice(), vbExclamation, "IFCTP"
End Sub
