export default {
  "Confirm that it is you": "Confirme que é você",
  "This is needed {purpose}.": "Isso é necessário {purpose}.",
  "If you signed up with a passkey, this is your recovery phrase.":
    "Se você se cadastrou com uma chave de acesso, é a sua frase de recuperação.",
  "Log in with a security key": "Entrar com chave de segurança",
  "The code is wrong or has expired. Use the one in the newest mail.":
    "O código está errado ou expirou. Use o do e-mail mais recente.",
  "Your passkey logged you in, but it is not set up to unlock the vault.":
    "Você entrou com a chave de acesso, mas ela não está configurada para desbloquear o cofre.",
  "Your passkey was accepted, but this browser did not get the secret from it that unlocks the vault.":
    "Sua chave de acesso foi aceita, mas este navegador não recebeu dela o segredo que desbloqueia o cofre.",
  "Your passkey was accepted, but its secret does not unlock the vault.":
    "Sua chave de acesso foi aceita, mas o segredo dela não desbloqueia o cofre.",
  "Unlock with a passkey": "Desbloquear com chave de acesso",
  "Log in with a passkey": "Entrar com chave de acesso",
  "Include a lower-case letter.": "Inclua uma letra minúscula.",
  "Include a capital letter.": "Inclua uma letra maiúscula.",
  "Include a digit.": "Inclua um número.",
  "Include one of ! @ # $ % ^ & *.": "Inclua um destes: ! @ # $ % ^ & *.",
  "Make it hard to guess: avoid common words, repeats and sequences.":
    "Torne-a difícil de adivinhar: evite palavras comuns, repetições e sequências.",
  "Use at least {count} characters.": "Use pelo menos {count} caracteres.",
  "Your account was created, but logging in failed. {message}":
    "Sua conta foi criada, mas não foi possível entrar. {message}",
  "This is your master password: lower case, with one space between the words.":
    "Esta é sua senha mestra: em minúsculas, com um espaço entre as palavras.",
  "Use this code if you lose your keys. It works once, and turns two-step login off.":
    "Funciona uma vez, se você perder suas chaves. Desativa o login em duas etapas.",
  "If you lose your passkey, open the address above and log in with your email address and the phrase.":
    "Se perder sua chave de acesso, abra o endereço acima e entre com seu e-mail e a frase.",
  "In a Bitwarden app, choose “self-hosted”, enter the same address, and use the phrase as the master password.":
    "Em um aplicativo do Bitwarden, escolha “auto-hospedado”, informe o mesmo endereço e use a frase como senha mestra.",
  "Whoever has this sheet can open your vault, and nobody can reset the phrase. Keep it safe, outside the vault.":
    "Quem tiver esta folha pode abrir seu cofre, e ninguém pode redefinir a frase. Guarde-a em segurança, fora do cofre.",
  "I have saved my emergency kit": "Guardei meu kit de emergência",
  Print: "Imprimir",
  Download: "Baixar",
  "Emergency kit": "Kit de emergência",
  "Vault address": "Endereço do cofre",
  "Recovery phrase": "Frase de recuperação",
  "Two-step recovery code": "Código de recuperação do login em duas etapas",
  "fidovault emergency kit": "Kit de emergência do fidovault",
  "Made on {date}": "Criado em {date}",
  "This page needs HTTPS": "Esta página precisa de HTTPS",
  "Browsers offer encryption and security keys only over HTTPS or on localhost, and this page came from {origin}.":
    "Os navegadores só oferecem criptografia e chaves de segurança por HTTPS ou em localhost, e esta página veio de {origin}.",
  "If you run this server, put it behind an HTTPS proxy, give it a certificate with {certificate} and {key}, or start it with {flag}.":
    "Se você administra este servidor, coloque-o atrás de um proxy HTTPS, dê a ele um certificado com {certificate} e {key}, ou inicie-o com {flag}.",
  "Remember email": "Lembrar o e-mail",
  "Log in, or create an account, to open the link.": "Entre, ou crie uma conta, para abrir o link.",
  "Welcome back. Unlock your vault.": "Que bom ter você de volta. Desbloqueie seu cofre.",
  "Unlocking…": "Desbloqueando…",
  "Create an account": "Criar uma conta",
  "Get your password hint": "Receber a dica da senha",
  "A new code is on its way": "Um novo código está a caminho",
  "Verify this device": "Verifique este dispositivo",
  "This browser is new to your account. Enter the six-digit code that was mailed to {email}.":
    "Este navegador é novo para sua conta. Digite o código de seis dígitos enviado para {email}.",
  "Verification code": "Código de verificação",
  Back: "Voltar",
  "Send a new code": "Enviar um novo código",
  "Nobody can reset a master password, but we can mail you the hint that you chose.":
    "Ninguém pode redefinir uma senha mestra, mas podemos enviar por e-mail a dica que você escolheu.",
  "Send hint": "Enviar dica",
  "If {address} has an account here, its hint is on the way.":
    "Se {address} tiver uma conta aqui, a dica está a caminho.",
  "Delete the account instead": "Prefiro excluir a conta",
  "Delete a lost account": "Excluir uma conta perdida",
  "If you cannot log in any more, you can delete the account with a link sent by email. You can then use the address for a new account.":
    "Se você não consegue mais entrar, exclua a conta por um link enviado por e-mail. O endereço fica livre para uma nova.",
  "If {address} has an account here, a link is on the way.":
    "Se {address} tiver uma conta aqui, um link está a caminho.",
  "Check your inbox": "Confira sua caixa de entrada",
  "Request rejected": "Pedido recusado",
  "Your contact has no access. They stay your contact, and can ask again.":
    "Seu contato não tem acesso. Ele continua sendo seu contato e pode pedir de novo.",
  "Reject emergency access?": "Recusar o acesso de emergência?",
  "One of your emergency contacts has asked for access to your vault.":
    "Um dos seus contatos de emergência pediu acesso ao seu cofre.",
  "Reject the request": "Recusar o pedido",
  "Rejecting…": "Recusando…",
  "Remember this device": "Lembrar este dispositivo",
  "One more step for {email}.": "Falta uma etapa para {email}.",
  "or use another method": "ou use outro método",
  "Use the recovery code": "Usar o código de recuperação",
  "Use your security key": "Use sua chave de segurança",
  "Have your key or this device's screen lock ready.": "Tenha à mão sua chave ou o bloqueio de tela deste dispositivo.",
  "Use security key": "Usar chave de segurança",
  "Two-step login is off. Add a key to turn it back on.":
    "O login em duas etapas está desativado. Adicione uma chave para reativá-lo.",
  "Use your recovery code": "Use seu código de recuperação",
  "Enter the code that you saved when you turned on two-step login.":
    "Digite o código que você guardou ao ativar o login em duas etapas.",
  "The code works once. It turns two-step login off and removes your keys.":
    "O código funciona uma vez. Ele desativa o login em duas etapas e remove suas chaves.",
  "Save your emergency kit": "Guarde seu kit de emergência",
  "You will log in with a passkey. You need this phrase if you lose the passkey, and to log in to Bitwarden's apps. It is shown only now.":
    "Você entrará com uma chave de acesso. Esta frase é para o dia em que perdê-la e para os aplicativos do Bitwarden. Ela só é exibida agora.",
  "Create account and passkey": "Criar conta e chave de acesso",
  "Setting up…": "Configurando…",
  "Passkey {number}": "Chave de acesso {number}",
  "Continue with the recovery phrase": "Continuar com a frase de recuperação",
  "This passkey cannot unlock": "Esta chave de acesso não desbloqueia",
  "This passkey logs you in, but it does not support the PRF extension, so you need your recovery phrase each time to unlock the vault.":
    "Ela serve para entrar, mas não tem a extensão PRF, então o cofre sempre pedirá sua frase de recuperação.",
  "Add another passkey": "Adicionar outra chave de acesso",
  "One more touch": "Mais um toque",
  "Your passkey logs you in. Use it once more, so that it can unlock the vault too.":
    "Sua chave de acesso já serve para entrar. Use-a mais uma vez para que também desbloqueie o cofre.",
  "Save your kit once more": "Guarde seu kit mais uma vez",
  "This server requires your passkey even when you log in with the phrase. The kit now includes a recovery code, which lets you log in without the passkey.":
    "Este servidor pede sua chave de acesso mesmo depois da frase. O kit agora traz o código que permite entrar sem ela.",
  "Open your vault": "Abrir seu cofre",
  "Your account has no passkey yet": "Sua conta ainda não tem chave de acesso",
  "The account is ready, and your recovery phrase opens it.": "A conta está pronta, e sua frase de recuperação a abre.",
  "Create passkey": "Criar chave de acesso",
  "Continue without a passkey": "Continuar sem chave de acesso",
  "The two passwords differ.": "As duas senhas são diferentes.",
  "The hint must not contain the password.": "A dica não pode conter a senha.",
  "At least {count} characters.": "Pelo menos {count} caracteres.",
  "Nobody can reset it for you.": "Ninguém pode redefini-la para você.",
  "Confirm master password": "Confirme a senha mestra",
  "Password hint (optional)": "Dica da senha (opcional)",
  "Not encrypted, so keep it vague.": "Não é criptografada, então seja vago.",
  "Create your account": "Crie sua conta",
  "You have been invited to keep your passwords here.": "Você recebeu um convite para guardar suas senhas aqui.",
  "This link is incomplete": "Este link está incompleto",
  "Copy the whole link from the mail and open it again.": "Copie o link inteiro do e-mail e abra-o de novo.",
  "One step is left: choose how you unlock your vault.": "Falta um passo: escolha o que abre seu cofre.",
  "Sign-up is closed": "O cadastro está fechado",
  "This server is not taking new accounts.": "Este servidor não está aceitando novas contas.",
  "Sign-up is by invitation": "O cadastro é por convite",
  "Ask whoever runs this server for an invitation link.": "Peça um link de convite a quem administra este servidor.",
  "Choose a passkey or one master password.": "Escolha uma chave de acesso ou uma senha mestra.",
  "To finish, open the link that was just mailed to {email}.":
    "Para concluir, abra o link que acabou de ser enviado para {email}.",
  "To finish, open the link that was mailed to {email}.": "Para concluir, abra o link enviado para {email}.",
  "We will mail you a link, to check that the address is yours.":
    "Enviaremos um link por e-mail para confirmar que o endereço é seu.",
  "Name (optional)": "Nome (opcional)",
  "Sign up with a passkey": "Cadastrar com chave de acesso",
  "Making your keys…": "Criando suas chaves…",
  "Your vault is locked": "Seu cofre está bloqueado",
  "Logged in as {email}.": "Conectado como {email}.",
  "The account and everything in its vault are gone.": "A conta e tudo o que havia no cofre dela foram excluídos.",
  "You asked to delete {account}.": "Você pediu para excluir {account}.",
  "your account": "sua conta",
  "Deleting…": "Excluindo…",
  "Keep my account": "Manter minha conta",
  "Go to your vault": "Ir para o seu cofre",
  "Email address verified": "Endereço de e-mail verificado",
  "Thank you. There is nothing more to do.": "Obrigado. Não há mais nada a fazer.",
  "The address was not verified": "O endereço não foi verificado",
  "Verify your email address": "Verifique seu endereço de e-mail",
  "Checking the link…": "Verificando o link…",
  "Verify your email address first. Open the link that was mailed to you, and then log in again.":
    "Verifique primeiro seu endereço de e-mail. Abra o link que lhe foi enviado e entre de novo.",
  "Leave the organization?": "Sair da organização?",
  "Your organization requires single sign-on. You can log in without it if you leave. You keep your own items and lose the shared ones. To come back you need a new invitation.":
    "Sua organização exige login único. Você pode entrar sem ele se sair dela. Você mantém seus próprios itens e perde os compartilhados. Para voltar, precisa de um novo convite.",
  "Leave and log in": "Sair da organização e entrar",
  "I cannot use single sign-on": "Não consigo usar o login único",
  "Continue only if you created the account yourself. Otherwise you give your address to someone else's account.":
    "Continue somente se você mesmo criou a conta. Caso contrário, você entrega seu endereço à conta de outra pessoa.",
  "Verify my address": "Verificar meu endereço",
  "Turn off two-step login": "Desativar o login em duas etapas",
  "This account has no two-step login, so the code was not used.":
    "Esta conta não tem login em duas etapas, por isso o código não foi usado.",
  "If you have lost the code too, ask the server's operator for help.":
    "Se você também perdeu o código, peça ajuda ao operador do servidor.",
};
