; A larger file is refused without being read.
;
; $ dd if=/dev/null of=huge.s bs=1 seek=1073741825 2> log
; $ bcasm huge.s
