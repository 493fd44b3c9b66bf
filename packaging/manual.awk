# Fills in the man page. A line `@FLAGS command` becomes the flags in `program command --help`, so
# that the page cannot fall behind the program.

function escaped(text) {
    gsub(/-/, "\\-", text)
    gsub(/~/, "\\(ti", text)
    return "\\&" text
}

function print_flags(name,    command, line, word, words, flags) {
    command = program " " name " --help"
    while ((command | getline line) > 0) {
        if (line ~ /^  --/) {
            words = split(line, word, " ")
            print ".TP"
            printf "\\fB%s\\fR%s, %s\n", escaped(word[1]),
                (words == 3 ? " \\fI" word[2] "\\fR" : ""), word[words]
            flags++
        } else if (sub(/^      /, "", line)) {
            print escaped(line)
        } else if (line ~ /^[A-Z].*:$/ && line != "Options:") {
            print ".PP\n" escaped(line)
        }
    }
    if (close(command) != 0 || !flags) {
        print "found no flags in `" command "`" > "/dev/stderr"
        exit 1
    }
}

$1 == "@FLAGS" {
    print_flags($2)
    next
}

{
    gsub(/@VERSION@/, version)
    gsub(/@DATE@/, date)
    print
}
