package setup

import (
	"errors"
	"strings"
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
	if err := p.askMail("HOST", `Mail server (empty or "none" sends no mail)`, answers.Host); err != nil {
		return err
	}
	switch host := p.env.get(mailPrefix + "HOST"); {
	case strings.EqualFold(host, "none"):
		p.turnOff(mailPrefix, mailPassword)
		return nil
	case host == "" && answers != MailAnswers{}:
		return errors.New("--smtp-host is needed with the other mail flags")
	case host == "":
		return nil
	}
	for _, next := range []struct{ name, text, given string }{
		{"PORT", "Its port (empty means 587)", answers.Port},
		{"FROM", "Sender address", answers.From},
		{"USERNAME", "User name at the mail server, if it wants one", answers.Username},
	} {
		if err := p.askMail(next.name, next.text, next.given); err != nil {
			return err
		}
	}
	return p.chooseMailPassword()
}

func (p *plan) askMail(name, text, given string) error {
	return p.asker.ask(question{
		text: text, given: given, fallback: p.env.get(mailPrefix + name),
		accept: func(answer string) error { p.env.set(mailPrefix+name, answer); return nil },
	})
}

func (p *plan) chooseMailPassword() (err error) {
	var password string
	wanted := p.env.get(mailPrefix+"USERNAME") != "" && p.env.get(mailPrefix+"PASSWORD") == ""
	if file := p.answers.Mail.PasswordFile; file != "" {
		if password, err = readSecret("--smtp-password-file", file); err != nil {
			return err
		}
	} else if wanted && p.asker != nil {
		if password, err = p.asker.password("Its password (empty keeps an earlier one)"); err != nil {
			return err
		}
	}
	if password = strings.TrimSpace(password); password != "" {
		p.replaceSecret(mailPassword, "mail password", password)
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
