_bcasm() {
    local -a global_options=(GLOBAL_OPTIONS)
    local -a subcommands=(SUBCOMMANDS
    )

    # Only the global options, each with its value, may stand before a subcommand.
    local -i at=2
    while (( at < CURRENT && ${global_options[(Ie)${words[at]%%=*}]} )); do
        [[ $words[at] == *=* ]] || (( at += 1 ))
        (( at += 1 ))
    done

    local complete_subcommand=_bcasm-$words[at]
    if (( at < CURRENT )) && typeset -f -- $complete_subcommand > /dev/null; then
        words[at]=()
        (( CURRENT -= 1 ))
        $complete_subcommand
        return
    fi

    local -i result=1
    if (( at == CURRENT )) && [[ $PREFIX != -* ]]; then
        _describe -t commands command subcommands && result=0
    fi
    _bcasm_build && result=0
    return result
}

# The file may be loaded from `fpath` as the function itself, or be sourced.
if [[ $funcstack[1] == _bcasm ]]; then
    _bcasm "$@"
else
    compdef _bcasm bcasm
fi
