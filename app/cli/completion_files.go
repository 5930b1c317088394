package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"sojourn/engine"
)

func modelFiles() cobra.CompletionFunc {
	endings := []string{"poosl", "toml"}
	for _, ending := range engine.ImportEndings() {
		endings = append(endings, strings.TrimPrefix(ending, "."))
	}
	return filesEndingIn(endings...)
}

// filesEndingIn offers folders, and the files with one of some endings.
//
// It lists them itself, since fish and PowerShell cannot filter by ending, and no shell can tell a model from the
// .sojourn.toml beside it. It leaves to the shell what only that can do: names that need quoting, and absolute paths,
// which may have been typed with a ~ or a variable.
func filesEndingIn(endings ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		paths := listFiles(typed, endings)
		if filepath.IsAbs(typed) || needsQuoting(typed) || slices.ContainsFunc(paths, needsQuoting) {
			return endings, cobra.ShellCompDirectiveFilterFileExt
		}
		if slices.ContainsFunc(paths, func(path string) bool { return os.IsPathSeparator(path[len(path)-1]) }) {
			return paths, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		}
		return paths, cobra.ShellCompDirectiveNoFileComp
	}
}

func listFiles(typed string, endings []string) (paths []string) {
	folder, start := filepath.Split(typed)
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // a folder that cannot be read offers nothing
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && strings.HasPrefix(name, ".") {
			continue
		}
		lower := strings.ToLower(name)
		if info, err := os.Stat(folder + name); err == nil && info.IsDir() {
			paths = append(paths, folder+name+string(filepath.Separator))
		} else if slices.Contains(endings, strings.TrimPrefix(filepath.Ext(lower), ".")) && !strings.HasSuffix(lower, ".sojourn.toml") {
			paths = append(paths, folder+name)
		}
	}
	return paths
}

func needsQuoting(path string) bool {
	return strings.ContainsFunc(path, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-+/"+string(filepath.Separator), r)
	})
}
