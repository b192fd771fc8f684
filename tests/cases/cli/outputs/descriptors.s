; The name of a descriptor is written through, at the descriptor's own position in its file.
;
; $ echo old > log && { bcasm case.s --depfile /dev/stdout; echo after; } >> log && cat log
; $ { echo before >&2; bcasm case.s --depfile /dev/stderr; echo after >&2; } 2> log && cat log
; $ { echo before >&7; bcasm case.s --depfile /dev/fd/7; echo after >&7; } 7> log && cat log
; $ ln -s /dev/stdout link && bcasm case.s --depfile link >> log && cat log
; $ bcasm case.s --depfile /dev/fd/7 7>&-
; $ bcasm /dev/stdin < case.s | cmp - case.waccc
; $ mkfifo pipe && { bcasm case.s --depfile pipe --listing pipe & cut -c 1-18 < pipe; wait; }

.target wacc

.func main
    ret r0
.end
