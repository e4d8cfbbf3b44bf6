package decision

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// BenchmarkDecision times one decision of small agents.
func BenchmarkDecision(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(endless)) {
		b.Run(name, func(b *testing.B) { timeSteps(b, start(b, endless[name])) })
	}
}

func timeSteps(b *testing.B, r *testRun) {
	b.ReportAllocs()
	for b.Loop() {
		if err := r.Step(); err != nil {
			b.Fatal(err)
		}
	}
}

// ring returns n rules that take turns. They differ in a value, or in an attribute.
func ring(n int, byAttribute bool) string {
	var source strings.Builder
	at := func(i int) string {
		if byAttribute {
			return fmt.Sprintf("^at-%d yes", i%(n/2))
		}
		return fmt.Sprintf("^at %d", i%(n/2))
	}
	fmt.Fprintf(&source, "sp {start :o-support (state <s> ^superstate nil) --> (<s> ^place <p>) (<p> %s)}\n", at(0))
	for i := range n / 2 {
		fmt.Fprintf(&source, "sp {propose-%d (state <s> ^place <p>) (<p> %s -^closed) --> (<s> ^operator <o> +) (<o> ^name go-%[1]d)}\n", i, at(i))
		fmt.Fprintf(&source, "sp {apply-%d (state <s> ^operator.name go-%[1]d ^place <p>) --> (<s> ^place <p> - ^place <q>) (<q> %s)}\n", i, at(i+1))
	}
	return source.String()
}

// BenchmarkRules times one decision as the number of rules grows.
func BenchmarkRules(b *testing.B) {
	for _, by := range []string{"value", "attribute"} {
		for _, n := range []int{10, 100, 1000, 10_000} {
			b.Run(fmt.Sprint(by, "/", n), func(b *testing.B) {
				r := start(b, ring(n, by == "attribute"))
				timeSteps(b, r)
				require.GreaterOrEqual(b, r.Status().Firings, 2*r.Status().Decisions-2)
			})
		}
	}
}

func BenchmarkCompile(b *testing.B) {
	rules := parse(b, ring(10_000, false))
	for b.Loop() {
		_, err := Compile(rules)
		require.NoError(b, err)
	}
}

// BenchmarkTenMillionDecisions reports how much the heap grows after the first
// hundred thousand.
func BenchmarkTenMillionDecisions(b *testing.B) {
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	for _, name := range slices.Sorted(maps.Keys(endless)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				r := start(b, endless[name]).steps(b, 100_000)
				before := heap()
				r.steps(b, 9_900_000)
				b.ReportMetric(heap()-before, "B-grown")
				runtime.KeepAlive(r)
			}
		})
	}
}
