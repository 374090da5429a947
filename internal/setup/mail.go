package setup

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fidovault/fidovault/internal/textfile"
)

const (
	mailPrefix           = "FIDOVAULT_SMTP_"
	mailPasswordVariable = mailPrefix + "PASSWORD_FILE"
)

// MailAnswers says how mail is sent. The Host "none" turns it off.
type MailAnswers struct{ Host, Port, From, Username, PasswordFile string }

// chooseMail leaves checking the values to checkSettings.
func (p *plan) chooseMail() error {
	answers := p.answers.Mail
	if err := p.settleMail("HOST", `Mail server (empty or "none" sends no mail)`, answers.Host); err != nil {
		return err
	}
	switch host := p.env.get(mailPrefix + "HOST"); {
	case strings.EqualFold(host, "none"):
		for name := range p.env.values() {
			if strings.HasPrefix(name, mailPrefix) {
				p.env.set(name, "")
			}
		}
		p.secrets[mailPassword] = ""
		return nil
	case host == "" && answers != MailAnswers{}:
		return errors.New("--smtp-host is needed with the other mail flags")
	case host == "":
		return nil
	}
	for _, next := range [][3]string{
		{"PORT", "Its port (empty means 587)", answers.Port},
		{"FROM", "Sender address", answers.From},
		{"USERNAME", "User name at the mail server, if it wants one", answers.Username},
	} {
		if err := p.settleMail(next[0], next[1], next[2]); err != nil {
			return err
		}
	}
	return p.chooseMailPassword()
}

func (p *plan) settleMail(name, text, given string) error {
	return p.asker.settle(question{
		text: text, given: given, fallback: p.env.get(mailPrefix + name),
		accept: func(answer string) error { p.env.set(mailPrefix+name, answer); return nil },
	})
}

func (p *plan) chooseMailPassword() (err error) {
	var password string
	wanted := p.env.get(mailPrefix+"USERNAME") != "" && p.env.get(mailPrefix+"PASSWORD") == ""
	if file := p.answers.Mail.PasswordFile; file != "" {
		if password, err = textfile.Read(file); err != nil {
			return fmt.Errorf("--smtp-password-file: %w", err)
		}
		if strings.TrimSpace(password) == "" {
			return fmt.Errorf("--smtp-password-file: %s is empty", file)
		}
	} else if wanted && p.asker != nil {
		if password, err = p.asker.password("Its password (empty keeps an earlier one)"); err != nil {
			return err
		}
	}
	if password = strings.TrimSpace(password); password != "" {
		if earlier := p.secrets[mailPassword]; earlier != "" && earlier != password {
			p.notes = append(p.notes, "Running services read the new mail password after: docker compose restart")
		}
		p.secrets[mailPassword] = password
		p.env.set(mailPrefix+"PASSWORD", "")
	} else if !wanted {
		return nil
	}
	if p.secrets[mailPassword] == "" {
		return errors.New("the mail server's user needs a password: give it with --smtp-password-file")
	}
	p.env.set(mailPasswordVariable, "/run/secrets/"+mailPassword)
	return nil
}
