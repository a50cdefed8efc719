# PowerShell completion for berth. It asks berth what to offer.

Register-ArgumentCompleter -Native -CommandName 'berth' -ScriptBlock {
    param($typed, $commandAst, $cursor)
    $before = @($commandAst.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
    $arguments = @($before | Select-Object -Skip 1)
    # Before 7.3, PowerShell drops an empty argument unless it is spelled with quotes.
    $dropsEmpty = $PSVersionTable.PSVersion -lt [version]'7.3' -or $PSNativeCommandArgumentPassing -eq 'Legacy'
    $last = if ($typed -eq '' -and $dropsEmpty) { '""' } else { $typed }

    $lines = @(& $before[0] __complete @arguments $last 2>$null)
    if ($lines.Count -eq 0) { return }
    $directive = [int]$lines[-1].TrimStart(':')
    if ($directive -band 1) { return }

    $text = $typed -replace '^[''"]|[''"]$'
    $lead = if ($text -match '^(-[^=]*=)') { $Matches[1] } else { '' }
    $offers = @($lines | Select-Object -SkipLast 1 | ForEach-Object {
        $word, $description = $_ -split "`t", 2
        if ("$lead$word".StartsWith($text)) {
            # A name must stay text. PowerShell also takes curly quotes for single quotes.
            $insert = "$lead$word"
            if ($insert -notmatch '^[\w./:=+-][\w./:=+@-]*$') { $insert = "'" + ($insert -replace '[''\u2018-\u201b]', '$0$0') + "'" }
            $tip = if ($description) { $description } else { $word }
            [System.Management.Automation.CompletionResult]::new($insert, $word, 'ParameterValue', $tip)
        }
    })
    # With nothing at all, PowerShell would offer files.
    if ($offers.Count -eq 0 -and ($directive -band 4)) { return '' }
    $offers
}
