; A new file has the permissions of a plain create, and an old one keeps its own.
;
; $ cp "$EXAMPLES"/hello.s .
; $ touch old && chmod 604 old
; $ umask 027 && bcasm hello.s -o new && bcasm hello.s -o old
; $ ls -l new old | cut -c1-10
