package cli_test

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// complete asks as a shell does for the last word of a line.
func complete(t *testing.T, line string) (choices string, directive cobra.ShellCompDirective) {
	t.Helper()
	answer := sojourn(append([]string{cobra.ShellCompNoDescRequestCmd}, strings.Split(line, " ")...)...)
	words := strings.Fields(answer.stdout)
	number, err := strconv.Atoi(strings.TrimPrefix(words[len(words)-1], ":"))
	if answer.status != 0 || err != nil {
		t.Fatalf("%s: %+v", line, answer)
	}
	return filepath.ToSlash(strings.Join(words[:len(words)-1], " ")), cobra.ShellCompDirective(number) &^ cobra.ShellCompDirectiveKeepOrder
}

const completedModel = `importlib "part.poosl"
cluster class Pair(Size : Integer) ports instances Inner : Part(Rate := 2.0) channels
system instances Both : Pair(Size := 3) channels`

func TestCompletion(t *testing.T) {
	inScratch(t,
		"line.poosl", completedModel,
		"line.sojourn.toml", "[[study]]\nname = 'Sizes'\nvary = ['Both.Size=1,2']\n[[study]]\nname = 'Rates'\nvary = ['Both.Inner.Rate=1,2']\n",
		"lib/part.poosl", "process class Part(Rate : Real) ports messages variables init Go()() methods Go()() skip",
		"chain.toml", "kind = 'markov'\nparameters = { up = 1 }\nstates = [{ name = 'A' }]\ntransitions = [{ from = 'A', to = 'A', rate = 'up' }]\n",
		"odd/broken.poosl", "process class (", "odd/LOUD.POOSL", "", "odd/net.jmva", "", "odd/.hidden.poosl", "",
		"spaced/my model.poosl", "", "notes.txt", "", "ports.ini", "", "rows.csv", "")
	const (
		anyFile  = cobra.ShellCompDirectiveDefault
		word     = cobra.ShellCompDirectiveNoFileComp
		start    = word | cobra.ShellCompDirectiveNoSpace
		byEnding = cobra.ShellCompDirectiveFilterFileExt
		folders  = cobra.ShellCompDirectiveFilterDirs
	)
	for _, c := range []struct {
		line, want string
		directive  cobra.ShellCompDirective
	}{
		{"s", "solve sweep", word},
		{"ch", "check", word},
		{"cha", "chain.toml", word},
		{"version ", "", word},
		{"completion ", "bash fish powershell zsh", word},
		{"run --see", "--seed", word},
		{"run --set a=1 --set", "--set", word},

		{"run ", "chain.toml lib/ line.poosl odd/ spaced/", start},
		{"run line", "line.poosl", word},
		{"run odd/", "odd/LOUD.POOSL odd/broken.poosl odd/net.jmva", word},
		{"run odd/.", "odd/.hidden.poosl", word},
		{"run nowhere/", "", word},
		{"run line.poosl ", "", word},
		{"fmt line.poosl li", "lib/ line.poosl", start},
		{"fmt spaced/", "poosl", byEnding},
		{"test ~/", "poosl", byEnding},
		{"test c", "", word},
		{"measure c", "chain.toml", word},
		{"measure chain.toml -- ", "", anyFile},

		{"run --estimator ", "adaptive classic", word},
		{"run --estimator=c", "classic", word},
		{"measure --unit m", "ms min", word},
		{"run --until ", "", word},
		{"run --ports p", "ports.ini", word},
		{"sweep --rows r", "rows.csv", word},
		{"run --json ", "", anyFile},
		{"run -I ", "", folders},

		{"run line.poosl -I lib --set ", "Both.Size= Both.Inner.Rate=", start},
		{"--poosl line.poosl -I lib --set Both.S", "Both.Size=", start},
		{"sweep chain.toml --vary ", "up=", start},
		{"sweep chain.toml --vary up=", "up=", start},
		{"run --set ", "", word},
		{"run lib --set ", "", word},
		{"run odd/broken.poosl --set ", "", start},
		{"solve chain.toml --method ", "direct reduction", word},
		{"solve line.poosl --method ", "chain", word},
		{"sweep line.poosl --study ", "Sizes Rates", word},
		{"export line.poosl -I lib --class ", "Pair", word},
		{"export line.poosl -I lib --diagram ", "structure classes statechart:Part activity:Part.Go structure:Pair", word},
	} {
		if got, directive := complete(t, c.line); got != c.want || directive != c.directive {
			t.Errorf("sojourn %s<Tab> gives %q with directive %d, want %q with %d", c.line, got, directive, c.want, c.directive)
		}
	}
	if got, _ := complete(t, "examples mm"); !strings.Contains(got, "mm1") {
		t.Errorf("the examples are %q", got)
	}
}

func TestEachShellHasAScript(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		sojourn("completion", shell).expect(t, 0, shell+" completion", cobra.ShellCompRequestCmd)
	}
}
