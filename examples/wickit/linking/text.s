; A library. Its namespace merges with the one of the same name in app.s.
.target wickit

.local text.rule ; private to this file

.namespace text
    .global rule: String = "**"
    .func framed(words: String) -> String
        const text.rule
        load words
        add
        const text.rule
        add
        vreturn
    .end
    ; Nothing calls this, so `--gc` drops it.
    .func shouted(words: String) -> String
        load words
        const "!"
        add
        vreturn
    .end
.end
