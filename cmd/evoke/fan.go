package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/tasks/fan"
)

func init() { register(fanCommand) }

func fanCommand() *cobra.Command {
	var svg string
	cmd := &cobra.Command{
		Use:   "fan",
		Short: "Run the fan experiment, and compare the memory with ACT-R and people",
		Example: `  evoke fan --svg fan.svg
  evoke fan --set actr.association=2`,
		Args: cobra.NoArgs,
	}
	changes := addSettingFlags(cmd, fan.Settings())
	cmd.Flags().StringVar(&svg, "svg", "", "plot the model against people in this `FILE`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		settings, err := changes.apply(fan.Settings())
		if err != nil {
			return err
		}
		r, err := fan.Run(settings)
		if err != nil {
			return err
		}
		if err := writeFile(svg, r.WriteSVG); err != nil {
			return err
		}
		return report(cmd, r, func(w io.Writer) error { return printFan(w, r) })
	}
	return cmd
}

func printFan(w io.Writer, r fan.Result) error {
	fmt.Fprintln(w, "Seconds, by location fan (rows) and person fan (columns)")
	for name, tables := range [][3]fan.Table{{r.Model.Targets, r.ACTR.Targets, r.People.Targets}, {r.Model.Foils, r.ACTR.Foils, r.People.Foils}} {
		fmt.Fprintf(w, "\n%-9s %-21s %-21s %s\n", []string{"Targets", "Foils"}[name], "Evoke", "ACT-R", "People")
		for row := range tables[0] {
			fmt.Fprintf(w, "%-9d %.3f   %.3f   %.2f\n", row+1, tables[0][row], tables[1][row], tables[2][row])
		}
	}
	_, err := fmt.Fprintf(w, "\nConstant for reading and responding: %.3f s\n"+
		"Largest difference from ACT-R: %.1f ms for targets, %.1f ms for foils\nCorrelation with people: %.3f\n",
		r.Constant, 1000*r.TargetError, 1000*r.FoilError, r.Correlation)
	return err
}
