package cli_test

import (
	"strings"
	"testing"
)

func TestScenariosAreTests(t *testing.T) {
	const model = `process class A ports p messages variables init run()() methods run()() delay 1.5; p!Ping(1); p?Pong()
		process class B ports p messages variables n : Integer init run()() methods run()() p?Ping(n); delay 3; p!Pong()
		system instances a : A() b : B() channels {a.p, b.p}`
	const scenario = `[[scenario]]
		name = "Round trip"
		lifelines = [{ instance = "a" }, { instance = "b" }]
		messages = [{ from = "a", to = "b", message = "Ping", arguments = ["1"] }, { from = "b", to = "a", message = "Pong" }]`
	inScratch(t, "good.poosl", model, "good.sojourn.toml", scenario,
		"other.poosl", model, "other.sojourn.toml", strings.Replace(scenario, "Pong", "Pang", 1),
		"typo.poosl", model, "typo.sojourn.toml", strings.Replace(scenario, "messages", "mesages", 1))
	sojourn("test", "good.poosl").expect(t, 0, "passed   scenario Round trip: seen at time 4.5", "1 passed")
	sojourn("test", "good.poosl", "--until", "2").expect(t, 1, "message 2 did not come by time")
	sojourn("test", "other.poosl").expect(t, 1, "message 2 differed at time 4.5: expected Pang() from b to a, but there came Pong() from b to a")
	sojourn("test", "typo.poosl").expect(t, 1, "typo.sojourn.toml:4:3", "did you mean messages?")
}
