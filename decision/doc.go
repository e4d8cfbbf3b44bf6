// Package decision runs rules over working memory in Soar's decision cycle:
// input, propose, decide, apply, output. Most programs use it through package
// agent, which adds files and a semantic memory.
//
// Compile turns rules into a Network, and an Engine runs one. Rules fire in
// parallel waves. A firing makes preferences, and the preferences for an
// attribute decide which elements are in working memory. Those for a state's
// operator select one, or end in an impasse, which makes a substate.
//
// # Reading the source
//
//   - fanout.go, order.go, plan.go, network.go and action.go compile rules.
//   - match.go and negate.go are the incremental matcher, and agenda.go holds
//     what it finds.
//   - cycle.go chooses which state's rules fire in each wave, fire.go fires
//     them, and preference.go and commit.go carry the outcome into working memory.
//   - decide.go and choose.go select operators, and state.go keeps the stack.
//   - derivation.go records why a substate believes what it does, from which
//     result.go gives results their support and depend.go finds when the
//     substate is out of date.
package decision
