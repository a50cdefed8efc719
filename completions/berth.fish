# fish completion for berth. It asks berth what to offer.

function __berth_offers
    set -l before (commandline -opc)
    set -l typed (commandline -ct)
    set -l program $before[1]
    set -e before[1]
    set -l lines ($program __complete $before "$typed" 2>/dev/null)
    set -q lines[1]; or return
    set -l directive (string sub -s 2 -- $lines[-1])
    set -e lines[-1]
    test (math "bitand($directive, 1)") -eq 0; or return

    set -l lead (string match -r -- '^-[^=]*=' "$typed")
    if set -q lines[1]
        # fish would insert a leading "~" unquoted and then expand it, so such a name needs its quoting typed first.
        if string match -qr -- '^[\\\\\'"]~' "$typed"
            printf '%s\n' $lines
        else
            string match -rv -- '^~' "$lead"$lines
        end
    else if test (math "bitand($directive, 16)") -ne 0
        __fish_complete_directories "$typed"
    else if test (math "bitand($directive, 4)") -eq 0
        __fish_complete_path "$typed"
    end
end

complete -c berth -e
complete -c berth -f -a '(__berth_offers)'
