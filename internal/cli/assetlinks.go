package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/assetlinks"
)

func newAssetLinks() *cobra.Command {
	var packageName, output string
	var sites []string
	generate := &cobra.Command{
		Use:   "assetlinks [PACKAGE=]SOURCE...",
		Short: "Write or check the assetlinks.json that lets an Android app use security keys",
		Long: "Write assetlinks.json, and print each app's origin and the value for FIDOVAULT_FIDO2_ANDROID_APPS.\n\n" +
			"A SOURCE is a signed APK, a PEM or DER certificate, a SHA-256 fingerprint in any common format,\n" +
			"or the output of keytool or apksigner in a file or on standard input (-).\n" +
			"The package name of an APK is read from the APK.",
		Example: "  fidovault assetlinks app-release.apk\n" +
			"  fidovault assetlinks com.example.app=certificate.pem --site https://vault.example.com -o assetlinks.json\n" +
			"  keytool -list -v -keystore release.jks -alias app | fidovault assetlinks --package com.example.app -",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("give an APK, a certificate or a fingerprint, as in:\n%s", cmd.Example)
			}
			apps, err := readApps(args, packageName, cmd.InOrStdin())
			if err != nil {
				return err
			}
			file, err := assetlinks.Generate(sites, apps)
			if err != nil {
				return err
			}
			summary := cmd.OutOrStdout()
			if cmp.Or(output, "-") == "-" {
				summary = cmd.ErrOrStderr() // so that the output can be redirected to a file
				_, err = cmd.OutOrStdout().Write(file)
			} else {
				err = os.WriteFile(output, file, 0o644) //nolint:gosec // a web server must be able to read it
			}
			if err != nil {
				return err
			}
			return describeApps(summary, apps)
		},
	}
	generate.PersistentFlags().StringVarP(&packageName, "package", "p", "",
		"package name for each SOURCE that has no PACKAGE= in front")
	generate.Flags().StringSliceVar(&sites, "site", nil,
		"also write a statement for this site, such as https://vault.example.com")
	generate.Flags().StringVarP(&output, "output", "o", "", "write the file here (default: standard output)")
	generate.AddCommand(newAssetLinksCheck(&packageName), newAssetLinksOrigin())
	return generate
}

func newAssetLinksOrigin() *cobra.Command {
	return &cobra.Command{
		Use:   "origin SOURCE...",
		Short: "Print only the android:apk-key-hash origin",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			apps, err := readSources(args, "", cmd.InOrStdin())
			for _, app := range apps {
				if _, err := fmt.Fprintln(cmd.OutOrStdout(), app.Fingerprint.Origin()); err != nil {
					return err
				}
			}
			return err
		},
	}
}

func describeApps(out io.Writer, apps []assetlinks.App) error {
	var text strings.Builder
	var setting []string
	for _, app := range apps {
		fmt.Fprintf(&text, "\n%s\n  SHA-256  %s\n  origin   %s\n", app.Package, app.Fingerprint, app.Fingerprint.Origin())
		setting = append(setting, app.String())
	}
	_, err := fmt.Fprintf(out, "%s\nWith this setting, the server accepts these origins and serves the file itself:\n"+
		"FIDOVAULT_FIDO2_ANDROID_APPS=%s\n", text.String(), strings.Join(setting, ","))
	return err
}
