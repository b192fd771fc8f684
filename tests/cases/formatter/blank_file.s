; A file of blank lines becomes empty.
;
; $ printf ' \n\n' | bcasm fmt -
