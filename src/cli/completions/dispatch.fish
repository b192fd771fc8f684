# Prints the subcommand on the line. It prints `none` if one may still come, and `build` if not.
function __bcasm_command
    set -l words (commandline -opc)
    set -e words[1]

    # Only the global options, each with its value, may stand before a subcommand.
    while set -q words[1]
        set -l parts (string split -m 1 = -- $words[1])
        contains -- $parts[1] GLOBAL_OPTIONS; or break
        set -e words[1]
        set -q parts[2]; or set -e words[1]
    end

    if not set -q words[1]
        echo none
    else if contains -- $words[1] SUBCOMMANDS
        echo $words[1]
    else
        echo build
    end
end

function __bcasm_in
    contains -- (__bcasm_command) $argv
end
