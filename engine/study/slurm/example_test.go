package slurm_test

import (
	"fmt"
	"log"

	"sojourn/engine/study"
	"sojourn/engine/study/slurm"
)

// An executor is all that moves a sweep to a cluster. This example has no output to check, since it needs one.
func ExampleExecutor() {
	if err := slurm.Available(); err != nil {
		log.Fatal(err)
	}
	options, err := slurm.ParseOptions(slurm.Split("--time=10 --partition=short"))
	if err != nil {
		log.Fatal(err)
	}
	var sweep study.Sweep // with a model and a plan, as for a local one
	sweep.Folder = "/shared/sizing"
	sweep.Executor = slurm.Executor{
		Command: []string{"/shared/bin/worker"}, // a program that hands its two arguments to slurm.RunTask
		Options: options,
		Note:    func(text string) { fmt.Println(text) },
	}
	points, err := sweep.Prepare()
	if err != nil {
		log.Fatal(err)
	}
	defer points.Close() // after points.Run, which submits the jobs and waits for them
}

// A user's options for sbatch are checked before anything is submitted. The sweep chooses the array's indices.
func ExampleParseOptions() {
	for _, text := range []string{"--time=10 --comment=buffer sizing --array=%8", "--array=1-4"} {
		words := slurm.Split(text)
		_, err := slurm.ParseOptions(words)
		fmt.Printf("%q accepted: %t\n", words, err == nil)
	}
	// Output:
	// ["--time=10" "--comment=buffer sizing" "--array=%8"] accepted: true
	// ["--array=1-4"] accepted: false
}
