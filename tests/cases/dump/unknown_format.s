; A file of no known format is all unexplained, unless a target is chosen.
;
; $ printf .end > text.s
; $ bcasm dump text.s
; $ printf WAXX > near
; $ bcasm dump near --target wacc
