; Mixed line ends all become the first line's.
;
; $ printf 'a\r\nb\nc\r' | bcasm fmt - > tidy.s
; $ hex tidy.s
; $ bcasm fmt --check tidy.s
