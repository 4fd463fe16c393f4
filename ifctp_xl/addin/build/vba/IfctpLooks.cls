' The commands that format a sheet. In any region, VBA takes number formats, the commas of a
' drop-down's list and a footer's codes in their English form, which COM does not.
Option Explicit

Public Sub Apply(ByVal sheet As Object, ByRef f As Variant)
    Dim place As Variant
    Select Case f(1)
        Case "view": SetView sheet, f
        Case "hide": sheet.Visible = xlSheetHidden
        Case "tab": sheet.Tab.Color = CLng(f(3))
        Case "fit": sheet.UsedRange.Rows.AutoFit
        Case "no checks": sheet.Cells.Validation.Delete
        Case "no highlights": sheet.Cells.FormatConditions.Delete
        Case "check": AddCheck sheet.Range(CStr(f(3))).Validation, f
        Case "highlight": AddHighlight sheet.Range(CStr(f(3))), f
        Case "page": SetUpPage sheet, f
        Case "footer"
            ' Not within SetUpPage: while PrintCommunication is off, Excel garbles the codes.
            sheet.PageSetup.LeftHeader = CStr(f(3))
            sheet.PageSetup.LeftFooter = "&A"
            sheet.PageSetup.RightFooter = "Page &P of &N"
        Case Else
            For Each place In Split(f(3), " ")
                Paint sheet.Range(CStr(place)), CStr(f(1)), CStr(f(4))
            Next place
    End Select
End Sub

Private Sub Paint(ByVal target As Object, ByVal what As String, ByVal value As String)
    Select Case what
        Case "align": target.HorizontalAlignment = CLng(value)
        Case "number_format": target.NumberFormat = value
        Case "rule"
            Rule target.Borders(xlEdgeBottom), CLng(value)
            If target.Rows.Count > 1 Then Rule target.Borders(xlInsideHorizontal), CLng(value)
        Case "wrap": target.WrapText = True
        Case "colour": target.Font.Color = CLng(value)
        Case "size": target.Font.Size = Val(value)
        Case "bold": target.Font.Bold = True
        Case "fill": target.Interior.Color = CLng(value)
        Case "merge": target.Merge True
        Case "middle": target.VerticalAlignment = xlCenter
        Case "width": target.ColumnWidth = Val(value)
        Case "height": target.RowHeight = Val(value)
        Case "break": target.EntireRow.PageBreak = xlPageBreakManual
        Case Else: Err.Raise 1000, , "Unknown command"
    End Select
End Sub

Private Sub Rule(ByVal edge As Object, ByVal colour As Long)
    edge.LineStyle = xlContinuous
    edge.Color = colour
End Sub

' Gridlines, then the rows and the columns to freeze.
Private Sub SetView(ByVal sheet As Object, ByRef f As Variant)
    sheet.Visible = xlSheetVisible
    sheet.Select
    With ActiveWindow
        .DisplayGridlines = (f(3) <> "0")
        .FreezePanes = False
        .SplitRow = 0
        .SplitColumn = 0
        .ScrollRow = 1
        .ScrollColumn = 1
        If CLng(f(4)) + CLng(f(5)) > 0 Then
            .SplitRow = CLng(f(4))
            .SplitColumn = CLng(f(5))
            .FreezePanes = True
        End If
    End With
End Sub

' Whether it is strict, its message, its kind, and two operands.
Private Sub AddCheck(ByVal check As Object, ByRef f As Variant)
    Dim alert As Long
    alert = IIf(f(4) <> "0", xlValidAlertStop, xlValidAlertWarning)
    Select Case f(6)
        Case "least": check.Add xlValidateDecimal, alert, xlGreaterEqual, Val(f(7))
        Case "between": check.Add xlValidateDecimal, alert, xlBetween, Val(f(7)), Val(f(8))
        Case Else
            ' Some editions want a list's formula in English, and some in the user's language.
            If Not AddedList(check, alert, CStr(f(7))) Then check.Add xlValidateList, alert, xlBetween, CStr(f(8))
    End Select
    check.ErrorMessage = CStr(f(5))
End Sub

Private Function AddedList(ByVal check As Object, ByVal alert As Long, ByVal source As String) As Boolean
    On Error Resume Next
    check.Add xlValidateList, alert, xlBetween, source
    AddedList = (Err.Number = 0)
End Function

' The formula, in the user's language, then the colours of the text and of the cell.
Private Sub AddHighlight(ByVal target As Object, ByRef f As Variant)
    ' Excel reads the formula as if it were typed in the active cell.
    target.Cells(1, 1).Select
    With target.FormatConditions.Add(xlExpression, , CStr(f(4)))
        .Font.Color = CLng(f(5))
        .Interior.Color = CLng(f(6))
    End With
End Sub

' The print area, whether it is landscape, the pages across, and the rows and columns to repeat.
Private Sub SetUpPage(ByVal sheet As Object, ByRef f As Variant)
    Dim reason As String
    sheet.ResetAllPageBreaks
    sheet.PageSetup.PrintArea = CStr(f(3))
    On Error GoTo failed
    TalkToPrinter False
    With sheet.PageSetup
        .PrintTitleRows = CStr(f(6))
        .PrintTitleColumns = CStr(f(7))
        .LeftMargin = 36
        .RightMargin = 36
        .TopMargin = 43.2
        .BottomMargin = 50.4
        .Orientation = IIf(f(4) <> "0", xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = CLng(f(5))
        .FitToPagesTall = False
    End With
    TalkToPrinter True
    Exit Sub
failed:
    reason = Err.Description
    TalkToPrinter True
    Err.Raise 1000, , reason
End Sub

' Otherwise each setting is a round trip to the printer's driver.
Private Sub TalkToPrinter(ByVal talk As Boolean)
    #If Mac Then
    #Else
        Application.PrintCommunication = talk
    #End If
End Sub
