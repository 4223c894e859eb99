package main

import (
	"cmp"
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/doctor"
	"github.com/tabwire/tabwire/internal/site/policy/rego"
)

func newDoctorCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the set-up, and say how to fix what is wrong",
		Long: `Check the config file, the permissions of tabwire's files, the port, the extension,
the browsers and each site's pairing, and print one line for each check.

The command changes nothing and shows no card in the browser. If a check fails, the
exit status is that of the first failure.`,
		Example: `  tabwire doctor
  tabwire doctor --json`,
		Args: takes(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			report := doctor.Examine(cmd.Context(), home.Locate(""), rego.Compile)
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			if !asJSON {
				return cmp.Or(report.Print(cmd.OutOrStdout()), report.FirstBroken())
			}
			encoder := json.NewEncoder(cmd.OutOrStdout())
			encoder.SetIndent("", "  ")
			return cmp.Or(encoder.Encode(report), report.FirstBroken())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the checks as JSON")
	return cmd
}
