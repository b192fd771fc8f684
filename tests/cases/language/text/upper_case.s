; Directives and mnemonics may be in upper case, but names are case-sensitive.
;
; $ bcasm case.s

.TARGET WACC

.FUNC MAIN
    RET R0
.END
