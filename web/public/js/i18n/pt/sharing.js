export default {
  // Send
  "Send a text": "Enviar um texto",
  "Send a file": "Enviar um arquivo",
  Sends: "Sends",
  "Share a text or a file by an encrypted link, with anyone.":
    "Compartilhe um texto ou um arquivo com qualquer pessoa, por um link criptografado.",
  "No Sends yet": "Nenhum Send ainda",
  "A Send is deleted automatically on its deletion date. The recipient does not need an account.":
    "Um Send é excluído sozinho quando o prazo acaba. Quem recebe o link não precisa de conta.",
  "An organization's policy lets you only delete Sends, not make or change them.":
    "A política de uma organização só permite excluir Sends, e não criá-los ou alterá-los.",
  "An organization's policy does not let you hide your email address.":
    "A política de uma organização não permite ocultar seu e-mail.",
  "Actions for {name}": "Ações para {name}",
  "Copy the link to {name}": "Copiar o link de {name}",
  Available: "Disponível",
  Disabled: "Desativado",
  Expired: "Expirado",
  "Used up": "Esgotado",
  Disable: "Desativar",
  Enable: "Ativar",
  Views: "Visualizações",
  "{count} of {limit}": "{count} de {limit}",
  "Needs a mailed code": "Exige código por e-mail",
  "Needs a password": "Exige senha",
  "Unreadable Send": "Send ilegível",
  Link: "Link",
  link: "link",
  "Your Send is ready": "Seu Send está pronto",
  "The link holds the key, so give it only to those who should open the Send.":
    "O link contém a chave, então entregue-o só a quem deve abrir o Send.",
  "Its link stops working immediately. This cannot be undone.":
    "O link para de funcionar na hora, e não há como recuperá-lo.",
  "The Send was deleted": "O Send foi excluído",
  "The Send was disabled": "O Send foi desativado",
  "The Send was enabled": "O Send foi ativado",
  "The Send was saved": "O Send foi salvo",
  "New file Send": "Novo Send de arquivo",
  "New text Send": "Novo Send de texto",
  "Edit Send": "Editar Send",
  "Recipients see it too.": "Os destinatários também o veem.",
  "Text to share": "Texto a compartilhar",
  "Hide the text until the recipient shows it": "Ocultar o texto até o destinatário mostrá-lo",
  File: "Arquivo",
  "To share another file, make a new Send.": "Para compartilhar outro arquivo, crie um novo Send.",
  "Who can open it": "Quem pode abrir",
  "Anyone with the link": "Quem tiver o link",
  "Anyone with the link and a password": "Quem tiver o link e uma senha",
  "Only certain people, by email": "Só certas pessoas, por e-mail",
  "Leave it empty to keep the password.": "Deixe em branco para manter a senha.",
  "Give the password to the recipient separately from the link.":
    "Informe-a ao destinatário por um meio diferente do link.",
  Recipients: "Destinatários",
  "Separate the addresses with commas. Each person gets a code by mail when they open the link.":
    "Separe os endereços com vírgulas. Cada pessoa recebe um código por e-mail ao abrir o link.",
  Deletion: "Exclusão",
  "Deletion date": "Data de exclusão",
  "At most 31 days from now.": "No máximo daqui a 31 dias.",
  Expiry: "Expiração",
  "Expiry date": "Data de expiração",
  "The link stops working.": "O link para de funcionar.",
  "In 1 hour": "Em 1 hora",
  "In {count} day": "Em {count} dia",
  "In {count} days": "Em {count} dias",
  "At a date and time…": "Em uma data e hora…",
  "Maximum number of views": "Número máximo de visualizações",
  "No limit": "Sem limite",
  "Opened {count} time so far.": "Aberto {count} vez até agora.",
  "Opened {count} times so far.": "Aberto {count} vezes até agora.",
  "Hide my email address from recipients": "Ocultar meu e-mail dos destinatários",
  "Disable this Send, so that nobody can open it": "Desativar este Send, para que ninguém possa abri-lo",
  "Private notes": "Notas particulares",

  // Receiving a Send
  "Decrypted in your browser. The server cannot read what was shared.":
    "Descriptografado no seu navegador. O servidor não consegue ler o que foi compartilhado.",
  "Someone sent you something": "Alguém enviou algo para você",
  "The sender may have limited how often it can be opened.": "O remetente pode ter limitado o número de aberturas.",
  Open: "Abrir",
  "Opening…": "Abrindo…",
  "This Send needs a password": "Este Send exige uma senha",
  "If you do not have it, ask the sender.": "Se você não a tem, peça ao remetente.",
  "The password is wrong, or the link is not complete.": "A senha está errada, ou o link está incompleto.",
  "This Send is for certain people": "Este Send é para certas pessoas",
  "Enter your address to get a code that opens it.": "Informe seu e-mail para receber um código que o abre.",
  "Mail me a code": "Enviar um código por e-mail",
  "Check your mail": "Confira seu e-mail",
  "If {email} is among the recipients, a code is on its way. It works for 10 minutes.":
    "Se {email} estiver entre os destinatários, um código está a caminho. Ele vale por 10 minutos.",
  "Ask for another code": "Pedir outro código",
  "This Send is not available": "Este Send não está disponível",
  "It has expired, was opened as often as allowed, or was disabled or deleted. Ask the sender for a new link.":
    "Ele expirou, atingiu o limite de aberturas, ou foi desativado ou excluído. Peça um novo link ao remetente.",
  "This link does not open the Send": "Este link não abre o Send",
  "The key at its end is missing or wrong. Copy the whole link, or ask the sender for it again.":
    "A chave no fim dele está faltando ou errada. Copie o link inteiro, ou peça-o de novo ao remetente.",
  "Sent by {email}": "Enviado por {email}",
  "The sender hid their address. Use this only if you trust where the link came from.":
    "O remetente ocultou o endereço. Use isto só se você confia na origem do link.",
  "Expires {date}": "Expira em {date}",
  "Copy the text": "Copiar o texto",
  text: "texto",
  "Downloading…": "Baixando…",

  // Emergency access, for the owner
  "Emergency access": "Acesso de emergência",
  "A person you trust can request access to your vault. They get access unless you reject the request in time.":
    "Alguém de sua confiança pode pedir acesso ao seu cofre. Se você não rejeitar o pedido a tempo, a pessoa entra.",
  "Your emergency contacts": "Seus contatos de emergência",
  "No contacts yet": "Nenhum contato ainda",
  "A contact needs an account on this server.": "Um contato precisa de uma conta neste servidor.",
  "Add a contact": "Adicionar contato",
  "Add an emergency contact": "Adicionar um contato de emergência",
  "They get a link that works for five days.": "A pessoa recebe um link que vale por cinco dias.",
  "Tell them to open Emergency access in their settings, where they will find the invitation.":
    "Peça à pessoa que abra Acesso de emergência nas configurações, onde o convite a espera.",
  "This server does not send email, so you are not notified of a request. Choose a long waiting time.":
    "Este servidor não envia e-mails, então nenhum avisa você de um pedido. Escolha uma espera longa.",
  Person: "Pessoa",
  Access: "Acesso",
  "Access for {email}": "Acesso de {email}",
  View: "Visualizar",
  "The contact can read your personal items and their attachments.": "Lê seus itens pessoais e os anexos deles.",
  "Take over": "Assumir a conta",
  "The contact can set a new master password for your account.": "Define uma nova senha mestra para sua conta.",
  "View, after {wait}": "Visualizar, após {wait}",
  "Take over, after {wait}": "Assumir a conta, após {wait}",
  "{count} day": "{count} dia",
  "{count} days": "{count} dias",
  "Waiting time in days": "Tempo de espera em dias",
  "You have this long to reject a request.": "É o prazo que você tem para rejeitar um pedido.",
  Invite: "Convidar",
  "Invite again": "Convidar de novo",
  Invited: "Convidado",
  "Needs your confirmation": "Aguarda sua confirmação",
  Ready: "Pronto",
  "Asks for access": "Pede acesso",
  "Has access": "Tem acesso",
  Confirm: "Confirmar",
  "Confirm {email}": "Confirmar {email}",
  "Ask them, in person or by phone, for the fingerprint phrase in their settings.":
    "Pergunte à pessoa, pessoalmente ou por telefone, a frase de identificação que aparece nas configurações dela.",
  "Confirm only if the phrases are the same. Otherwise your vault's key could go to someone else.":
    "Confirme só se for a mesma. Caso contrário, a chave do seu cofre pode ir para outra pessoa.",
  "{email} has asked for access, and gets it {wait} after asking unless you reject the request.":
    "{email} pediu acesso, e o recebe {wait} após o pedido se você não o rejeitar.",
  Approve: "Aprovar",
  Reject: "Rejeitar",
  "Take access back": "Retirar o acesso",
  "Give {email} access now?": "Dar acesso a {email} agora?",
  "They can then read every item of your own vault, passwords included.":
    "A pessoa poderá ler todos os itens do seu cofre pessoal, inclusive as senhas.",
  "They can then replace your master password, which locks you out.":
    "A pessoa poderá trocar sua senha mestra, o que deixa você sem acesso.",
  "Remove {email}?": "Remover {email}?",
  "They can no longer ask for access. If they ever had access, rotate your vault key too.":
    "A pessoa não poderá mais pedir acesso. Se ela já entrou alguma vez, troque também a chave do cofre.",
  "{email} has no access": "{email} não tem acesso",
  "The contact was confirmed": "O contato foi confirmado",
  "The contact was invited": "O contato foi convidado",
  "The contact was removed": "O contato foi removido",
  "The contact was saved": "O contato foi salvo",
  "The invitation was sent": "O convite foi enviado",
  "The request was approved": "O pedido foi aprovado",

  // Emergency access, for the contact
  "You are invited to be an emergency contact.": "Você recebeu um convite para ser contato de emergência.",
  "Invitation from {name}": "Convite de {name}",
  "Once they have confirmed you, you can ask for access to their vault. They get no access to yours.":
    "Depois que a pessoa confirmar você, você poderá pedir acesso ao cofre dela. Ela não terá acesso ao seu.",
  "The link is not complete. Copy all of it from the mail.": "O link está incompleto. Copie-o inteiro do e-mail.",
  "This invitation is for {email}. Log out, and open the link again.":
    "Este convite é para {email}. Saia e abra o link de novo.",
  Accept: "Aceitar",
  "Not now": "Agora não",
  "You accepted the invitation": "Você aceitou o convite",
  "People who trust you": "Pessoas que confiam em você",
  "Nobody has named you as their emergency contact.": "Ninguém indicou você como contato de emergência.",
  "Your fingerprint phrase": "Sua frase de identificação",
  "Read it to the person who invited you, so that they can confirm you.":
    "Leia-a para quem convidou você, para que a pessoa possa fazer a confirmação.",
  "Invites you": "Convidou você",
  "Has not confirmed you yet": "Ainda não confirmou você",
  "Access requested": "Acesso solicitado",
  "Access granted": "Acesso concedido",
  "Request access": "Pedir acesso",
  "Ask {email} for access?": "Pedir acesso a {email}?",
  "You get access when they approve, or after {wait} if they do not reject the request.":
    "Você entra quando a pessoa aprovar, ou após {wait} se ela não rejeitar o pedido.",
  "You will not be their emergency contact, unless they invite you again.":
    "Você não será contato de emergência dessa pessoa, a menos que receba outro convite.",
  "You are not their contact any more": "Você não é mais contato dessa pessoa",
  "View the vault": "Ver o cofre",
  "You can read this vault, but you cannot change it. Its owner can see that you opened it.":
    "Você pode ler este cofre, sem alterar nada. O dono pode ver que você o abriu.",
  "Search by name or username": "Buscar por nome ou nome de usuário",
  "The first {shown} of {count} items. Search to find the others.":
    "Os primeiros {shown} de {count} itens. Use a busca para achar os outros.",
  "This vault is empty": "Este cofre está vazio",
  "Items of organizations are not shown.": "Itens de organizações não são mostrados.",
  "Take over {email}": "Assumir a conta de {email}",
  "Their devices are logged out. They lose their second factors, passkeys and API key, and leave every organization that they do not own.":
    "Os dispositivos da pessoa são desconectados. Ela perde os segundos fatores, as chaves de acesso e a chave de API, e sai de toda organização de que não é proprietária.",
  "You can now log in as {email} with the new password": "Agora você pode entrar como {email} com a nova senha",

  // Logging in with another device
  "Log in with another device": "Entrar com outro dispositivo",
  "Open your vault on a device where {email} is logged in. Approve there if it shows this phrase.":
    "Abra o cofre em um dispositivo conectado como {email}. Aprove lá se ele mostrar esta frase.",
  "This works only in a browser that has logged in to the account before.":
    "Isto só funciona em um navegador que já entrou na conta.",
  "Waiting for approval…": "Aguardando aprovação…",
  "The request has expired.": "O pedido expirou.",
  "The request was denied.": "O pedido foi negado.",
  "Ask again": "Pedir de novo",
  "Login requests": "Pedidos de login",
  "Approve the login of another device, so that you do not have to type your master password there.":
    "Deixe outro dispositivo entrar sem digitar sua senha mestra nele.",
  "No device is waiting": "Nenhum dispositivo aguardando",
  "Choose “Log in with another device” on a device that has logged in before. It then shows up here.":
    "Escolha “Entrar com outro dispositivo” em um dispositivo que já entrou na conta. Ele aparecerá aqui.",
  "Is this you?": "É você?",
  "A device asks to log in as {email}, and to get the key to your vault.":
    "Um dispositivo pede para entrar como {email} e receber a chave do seu cofre.",
  "IP address": "Endereço IP",
  Asked: "Pedido em",
  "Approve only if you are logging in yourself, and that device shows the same phrase.":
    "Aprove só se for você quem está entrando, e se o dispositivo mostrar a mesma frase.",
  Deny: "Negar",
  "This request has expired, or a newer one has replaced it.":
    "Este pedido expirou, ou foi substituído por um mais novo.",
  "The login was approved": "O login foi aprovado",
  "The login was denied": "O login foi negado",

  // What the server says
  "The deletion date is in the past.": "A data de exclusão está no passado.",
  "The deletion date may be at most 31 days from now.": "A data de exclusão pode ser no máximo daqui a 31 dias.",
  "The expiration date is in the past.": "A data de expiração está no passado.",
  "This login request was already answered.": "Este pedido de login já foi respondido.",
  "You cannot be your own emergency contact.": "Você não pode ser seu próprio contato de emergência.",
  "The invitation's token is wrong or has expired. Ask to be invited again.":
    "O convite está errado ou expirou. Peça outro.",
};
