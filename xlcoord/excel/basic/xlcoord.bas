' Buttons, and the starting of Python. "xlcoord rebind" replaces this module.
Option Explicit

Private xcAsked As Boolean, xcFault As String, xcWhole As Boolean

Public Function XcReady() As Boolean
    ' xlwings waits two minutes for a Python that cannot start, at every call. So ask once, quickly, and remember.
    If Not xcAsked Then
        xcAsked = True
        xcFault = XcStartFault()
    End If
    XcReady = (xcFault = "")
End Function

Private Function XcStartFault() As String
    Dim python As String, report As String, words As String, handle As Integer
    XcStartFault = ""
    On Error GoTo unknown
    If XcIsMac() Then
        XcStartFault = " "
        Exit Function
    End If
    XcStopPython ' one that outlived this workbook may be of an older version
    python = XcSetting("INTERPRETER_WIN")
    If InStr(python, "\") + InStr(python, "/") = 0 Then Exit Function
    report = Environ("TEMP") & "\xlcoord-start.log"
    If XcExitCode("""" & python & """ -c ""import xlcoord.excel.wings"" 2> """ & report & """") = 0 Then Exit Function
    XcStartFault = python
    handle = FreeFile
    Open report For Input As #handle
    Do While Not EOF(handle)
        Line Input #handle, words
        If Trim(words) <> "" Then XcStartFault = words
    Loop
    Close #handle
unknown:
End Function

Private Function XcExitCode(ByVal line_ As String) As Long
    XcExitCode = CreateObject("WScript.Shell").Run("cmd.exe /C """ & line_ & """", 0, True)
End Function

Private Function XcIsMac() As Boolean
    XcIsMac = InStr(Application.OperatingSystem, "Macintosh") > 0
End Function

Public Function XcSetting(ByVal key As String) As String
    Dim r As Long, sheet As Object
    Set sheet = ThisWorkbook.Worksheets("xlwings.conf")
    XcSetting = ""
    For r = 1 To 40
        If UCase(sheet.Cells(r, 1).Value) = key Then XcSetting = CStr(sheet.Cells(r, 2).Value)
    Next r
End Function

Public Sub XcStopPython()
    On Error Resume Next
    If Not XcIsMac() Then KillPy
End Sub

Public Function XcFailed(ByVal number As Long, ByVal description As String) As Variant
    ' xlwings' number for having waited in vain for Python.
    If number = 1000 Then xcFault = description & " "
    XcFailed = CVErr(2015)
End Function

Public Function XcNoResults(ByVal number As Long, ByVal description As String, arguments As Variant) As Variant
    Dim grid(0 To 1, 0 To 2) As Variant, c As Long
    grid(0, 0) = XcFailed(number, description)
    If xcFault <> "" Then description = xcFault
    grid(0, 1) = Left(Trim(XcWordsUnreachable() & " " & description), 255)
    grid(0, 2) = "#" & Trim(Str(XcFingerprint(arguments, 0)))
    For c = 0 To 2
        grid(1, c) = ""
    Next c
    XcNoResults = grid
End Function

Public Function XcWithContext(ByVal arguments As Variant) As Variant
    Dim all_() As Variant, k As Long, last As Long
    last = UBound(arguments)
    ReDim all_(0 To last + 4)
    For k = 0 To last
        all_(k) = arguments(k)
    Next k
    all_(last + 1) = XC_SHEETS_ARGUMENT
    all_(last + 2) = XcSheetNames()
    all_(last + 3) = XC_WHOLE_ARGUMENT
    all_(last + 4) = xcWhole
    XcWithContext = all_
End Function

Private Sub XcRun(ByVal macro As String)
    Dim mode As Long
    mode = Application.Calculation
    On Error GoTo failed
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    RunPython "import xlcoord.excel.wings, xlcoord.excel.macros as macros; macros.run('" & macro & "')"
    GoTo finished
failed:
    MsgBox XcWordsUnreachable() & vbCrLf & vbCrLf & Err.Description, vbExclamation, "xlcoord"
finished:
    Application.EnableEvents = True
    Application.Calculation = mode
End Sub

Public Sub XcCalculateAll()
    On Error Resume Next
    Application.CalculateFull
    If Err.Number <> 0 Then Application.Calculate
End Sub

Private Sub XcCalculateWhole()
    ' Also a fault sweep that is too slow for every edit.
    xcWhole = True
    XcCalculateAll
    xcWhole = False
End Sub

Public Sub XcRecalculate()
    If xcFault <> "" Then xcAsked = False
    XcCalculateWhole
    XcRun "recalculate"
End Sub

Public Sub XcApplyProposed()
    XcRun "apply_proposed"
    If XcReady() Then XcCalculateWhole
End Sub

Public Sub XcFitCurve()
    XcRun "fit_curve"
End Sub

Public Sub XcPlot()
    XcRun "plot"
End Sub

Public Sub XcPrint()
    XcRun "print_reports"
End Sub

Public Sub XcOpen()
    Dim wasSaved As Boolean
    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
    XcDescribeFunctions
    XcWatchSheets
    ' The saved results may be another version's, or rest on an exception that has expired since.
    If XcReady() Then XcCalculateAll
    ThisWorkbook.Saved = wasSaved
End Sub
