package cli_test

import (
	"strings"
	"testing"
)

func TestSlurmFlagsAreChecked(t *testing.T) {
	inScratch(t, "m.poosl", `process class P(N : Integer) ports messages variables init run()() methods run()() skip
		system instances main : P(N := 1) channels`)
	t.Setenv("PATH", t.TempDir())
	for flags, want := range map[string]struct {
		status int
		text   string
	}{
		"--slurm":                      {1, "there is no sbatch on the PATH"},
		"--slurm -- --time 10":         {1, "there is no sbatch on the PATH"},
		"--slurm --sbatch --wrap=ls":   {2, "--wrap=ls cannot be passed to sbatch"},
		"--slurm -- --array=1-4":       {2, "--array=%8 lets 8 run at once"},
		"--slurm -- job.sh":            {2, `"job.sh" is not an option of sbatch`},
		"--slurm --slurm-tasks 0":      {2, "must be above 0"},
		"--sbatch --time=10":           {2, "need --slurm"},
		"-- --time=10":                 {2, "need --slurm"},
		"--slurm n.poosl -- --time=10": {2, "needs one model file"},
	} {
		t.Run(flags, func(t *testing.T) {
			sojourn(strings.Fields("sweep m.poosl --vary main.N=1,2 "+flags)...).expect(t, want.status, want.text)
		})
	}
}
