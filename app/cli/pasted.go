package cli

import (
	"strings"

	"sojourn/engine"
)

// pastedInUsage names a curly quote, a dash or the like in the arguments, unless a usage error does so already.
// A command that was copied from a document has them where the flag parser sees only an odd word.
func pastedInUsage(err error, args []string) string {
	advice := engine.PastedAdvice(strings.Join(args, " "))
	what := strings.TrimPrefix(advice, "; it has ")
	if strings.Contains(err.Error(), what) {
		return ""
	}
	return "\nThe command has " + what
}
