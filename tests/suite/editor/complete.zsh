# Prints each argument as it stands after a Tab in an interactive zsh, which finds `_bcasm` in the
# folder `functions`. Completion works only in the line editor, which needs a terminal.

zmodload zsh/zpty || exit
zpty shell TERM=vt100 zsh -f

# The markers are written in two parts, so that the terminal's echo of this text is no match.
local setup='
    fpath=($PWD/functions $fpath); autoload -U compinit; compinit -u -D; bindkey -e
    report() { print -rn -- "<""<$BUFFER>"">"; BUFFER= }
    zle -N report; bindkey "^G" report
    ready() { print -n RE""ADY }
    zle -N zle-line-init ready'
print -r -- $setup > setup
zpty -w shell 'source ./setup'

local line screen
zpty -r shell screen '*READY' || exit
for line in "$@"; do
    zpty -w -n shell $line$'\t\C-g'
    zpty -r shell screen '*<<*>>' || exit
    print -r -- ${${screen##*<<}%>>}
done
zpty -d shell
