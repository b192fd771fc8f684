; `--portable` accepts what the older mwrt ran, and refuses what it lacks.
;
; $ cp "$VECTORS"/wibble/*.mw "$VECTORS"/wibble/link/linked.mw .
; $ bcasm verify --portable arith.mw calls.mw control.mw objects.mw gc_roots.mw linked.mw
; $ bcasm verify --portable spec_only.mw --message-format short
