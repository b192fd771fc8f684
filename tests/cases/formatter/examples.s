; The examples are formatted.
;
; $ bcasm fmt --check "$EXAMPLES"
