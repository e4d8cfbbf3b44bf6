package agent_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

func Example() {
	const source = `
rules:
  greet:
    do: {write: hello, halt: succeeded}`

	a, err := agent.Parse("hello.yaml", []byte(source), agent.WithWriter(os.Stdout))
	if err != nil {
		log.Fatal(err)
	}
	result, err := a.Run(context.Background())
	fmt.Println(result.Stop, result.Outcome, err)
	// Output:
	// hello
	// halted succeeded <nil>
}

const thermostat = `
rules:
  heat:
    when: {input: {degrees: {less: 18}}}
    do: {output: {heater: on}}
  rest:
    when: {input: {degrees: {greater-or-equal: 18}}}
    do: {output: {heater: off}}`

func ExampleAgent_Attach() {
	a, err := agent.Parse("thermostat.yaml", []byte(thermostat))
	if err != nil {
		log.Fatal(err)
	}
	readings, degrees := []int64{16, 17, 21}, wm.String("degrees")
	a.Attach(agent.Hooks{
		Input: func() (more bool) {
			if len(readings) > 0 {
				a.SetInput(degrees, wm.Int(readings[0]))
				readings = readings[1:]
			}
			return len(readings) > 0
		},
		Output: func(attr, value wm.Value) { fmt.Println(attr, value) },
	})
	result, err := a.Run(context.Background())
	fmt.Println(result.Stop, err)
	// Output:
	// heater on
	// heater off
	// idle <nil>
}

func ExampleWithFunction() {
	const source = `
rules:
  alarm:
    when: {input: {smoke: $room}}
    do: {ring: [$room]}`

	ring := agent.WithFunction("ring", 1, func(args []wm.Value) (wm.Value, error) {
		fmt.Println("ringing in the", args[0])
		return wm.Value{}, nil
	})
	a, err := agent.Parse("alarm.yaml", []byte(source), ring, agent.WithInput("smoke=kitchen"))
	if err != nil {
		log.Fatal(err)
	}
	if err := a.Step(); err != nil {
		log.Fatal(err)
	}
	// Output: ringing in the kitchen
}

func ExampleWithMemory() {
	const source = `
rules:
  ask:
    when: {input: {country: $c}}
    do: {query: {capital-of: $c}}`

	mem := smem.New()
	err := mem.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("Lima"), "capital-of", graph.String("Peru"))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	a, err := agent.Parse("atlas.yaml", []byte(source), agent.WithMemory(mem), agent.WithInput("country=Peru"))
	if err != nil {
		log.Fatal(err)
	}
	a.Attach(agent.Hooks{Retrieved: func(r agent.Retrieval) { fmt.Println(r.Hit.Name) }})
	if _, err := a.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output: Lima
}

func ExampleAgent_Break() {
	const source = `
operators:
  walk: {when: {not: there}, do: {add: {there: yes}}}
  ride: {when: {not: there}, do: {add: {there: yes}}, prefer: best}`

	a, err := agent.Parse("trip.yaml", []byte(source), agent.WithExplanations())
	if err != nil {
		log.Fatal(err)
	}
	if err := a.Break(agent.Breakpoint{Operator: "ride"}); err != nil {
		log.Fatal(err)
	}
	result, err := a.Run(context.Background())
	fmt.Println(result.Stop, a.Engine().Status().Phase == decision.ApplyPhase, err)
	_, candidates := a.LastDecision()
	for _, c := range candidates {
		fmt.Printf("%s: %s\n", c.Name, c.Verdict)
	}
	// Unordered output:
	// paused true <nil>
	// walk: another is best
	// ride: selected
}
