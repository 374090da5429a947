export default {
  "Single sign-on": "Login único",
  "Log in with single sign-on": "Entrar com login único",
  "Opening your provider…": "Abrindo seu provedor…",
  "Logging you in…": "Entrando…",
  "Single sign-on failed": "O login único falhou",
  "Single sign-on needs cookies and site data. Allow them for this site.":
    "O login único precisa de cookies e dados do site. Permita-os para este site.",
  "This login was not started in this tab. Start it again.": "Este login não foi iniciado nesta aba. Comece de novo.",
  "This server does not offer single sign-on. Log in with your master password.":
    "Este servidor não oferece login único. Entre com sua senha mestra.",
  "The single sign-on provider cannot be reached. Try again later, or tell the server's operator.":
    "Não foi possível acessar o provedor de login único. Tente mais tarde ou avise o operador do servidor.",
  "The provider did not log you in.": "O provedor não autorizou o seu login.",
  "The provider's answer was not accepted. The server's operator can find the cause in its log.":
    "A resposta do provedor não foi aceita. O operador do servidor encontra a causa no log.",
  "The login has expired, or was started in another browser. Allow cookies for this site, and start it again.":
    "O login expirou ou foi iniciado em outro navegador. Permita cookies para este site e comece de novo.",
  "The app asked to return to an address that this server does not allow. Check the server address in the app.":
    "O aplicativo pediu para voltar a um endereço que este servidor não permite. Confira o endereço do servidor no aplicativo.",
  "The app's request is incomplete. Start the login again.":
    "O pedido do aplicativo está incompleto. Comece o login de novo.",
  "Too many logins from your network. Try again in a few minutes.":
    "Muitos logins vindos da sua rede. Tente de novo em alguns minutos.",
  "The server could not complete the login. Its log has the cause.":
    "O servidor não conseguiu concluir o login. A causa está no log.",
  "You must log in with single sign-on.": "Você precisa entrar com login único.",
  "The single sign-on has expired or was already used. Start it again.":
    "O login único expirou ou já foi usado. Comece de novo.",
  "No account here has your address, and single sign-on does not create one. Ask the server's operator.":
    "Nenhuma conta aqui tem o seu endereço, e o login único não cria uma. Fale com o operador do servidor.",
  "That identity at the provider is linked to another account.":
    "Essa identidade do provedor está vinculada a outra conta.",
  "The account is linked to another identity at the provider. Its owner or the server's operator can unlink that.":
    "A conta está vinculada a outra identidade do provedor. O dono ou o operador do servidor pode desvinculá-la.",

  "Link your account": "Vincule sua conta",
  "An account for {email} already exists. Enter its master password to link it to single sign-on.":
    "Já existe uma conta para {email}. Digite a senha mestra dela para vinculá-la ao login único.",
  "Link and log in": "Vincular e entrar",
  "If you did not create it, free your address by mail, or ask the operator. Do not use a password that someone sent you.":
    "Se não foi você que a criou, libere seu endereço por e-mail ou peça ao operador. Não use uma senha que alguém lhe enviou.",
  "Free your address by mail": "Liberar seu endereço por e-mail",
  "Set your master password": "Defina sua senha mestra",
  "Welcome, {email}. Your provider logs you in, but only this password opens your vault.":
    "Boas-vindas, {email}. Seu provedor faz o login, mas só esta senha abre o seu cofre.",
  "Set master password": "Definir senha mestra",

  "Log in through your company's identity provider.": "Entre pelo provedor de identidade da sua empresa.",
  "Manage single sign-on": "Gerenciar login único",
  "to change how you log in": "para mudar como você entra",
  "Your provider logs you in. You still need your second factor, and your master password to unlock the vault.":
    "Seu provedor faz o login. A segunda etapa continua valendo, e a senha mestra continua abrindo o cofre.",
  "Not offered": "Não oferecido",
  "This server has no identity provider.": "Este servidor não tem um provedor de identidade.",
  "Your account is linked": "Sua conta está vinculada",
  "Your account is not linked": "Sua conta não está vinculada",
  "Linked to {provider} since {date}.": "A {provider}, desde {date}.",
  "Log in once at {provider} to link this account.": "Entre uma vez em {provider} para vincular esta conta.",
  "Link account": "Vincular conta",
  "Log in at your provider in the new tab. If none opened, allow pop-ups for this site.":
    "Entre no seu provedor na nova aba. Se nenhuma abriu, permita pop-ups para este site.",
  "Your next login must use single sign-on. Link it now.":
    "Seu próximo login precisa usar o login único. Vincule-o agora.",
  Unlink: "Desvincular",
  "Unlink single sign-on?": "Desvincular o login único?",
  "You will log in with your master password or a passkey.":
    "Você vai entrar com sua senha mestra ou uma chave de acesso.",
  "You must log in with single sign-on, so it cannot be unlinked.":
    "Você precisa entrar com login único, por isso ele não pode ser desvinculado.",
  "Single sign-on linked": "Login único vinculado",
  "Single sign-on unlinked": "Login único desvinculado",
  "Master password set": "Senha mestra definida",
  "Your login is no longer recent. Log in at your provider again, in a new tab. What you typed here is kept.":
    "Seu login já não é recente. Entre de novo no seu provedor, em uma nova aba. O que você digitou aqui é mantido.",
  "Waiting for the other tab…": "Aguardando a outra aba…",
};
