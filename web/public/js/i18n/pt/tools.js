export default {
  "Vault health": "Saúde do cofre",
  Import: "Importar",
  Export: "Exportar",
  "text in quotes": "um texto entre aspas",
  "a number": "um número",
  "true or false": "true ou false",
  "a date such as 2026-08-20": "uma data como 2026-08-20",
  "The JSON is not well formed. The file may be cut short, or may have been edited.":
    "O JSON está malformado. O arquivo pode estar incompleto ou ter sido editado.",
  "Only the account that made this export can open it. Export again, as password-protected or as plain JSON.":
    "Só a conta que fez esta exportação consegue abri-la. Exporte de novo, como JSON protegido por senha ou simples.",
  "This JSON is not a Bitwarden export: it has no list of items.":
    "Este JSON não é uma exportação do Bitwarden: não tem uma lista de itens.",
  "Item {number}": "Item {number}",
  "One item in the trash is left out.": "Um item na lixeira fica de fora.",
  "{count} items in the trash are left out.": "{count} itens na lixeira ficam de fora.",
  "These fields are unknown and are left out: {list}.": "Estes campos são desconhecidos e ficam de fora: {list}.",
  "{member} must be {wanted}.": "{member} deve ser {wanted}.",
  "The item": "O item",
  "an object": "um objeto",
  "a list": "uma lista",
  "Its type is missing, or is not one that this vault knows.": "O tipo está ausente ou não é conhecido por este cofre.",
  "The SSH key lacks its {member}.": "Falta {member} na chave SSH.",
  "{where} has spaces beside its separators. Say whether they belong to the values.":
    "{where} tem espaços ao lado dos separadores. Diga se eles fazem parte dos valores.",
  "The spaces are only padding": "Os espaços são só alinhamento",
  "The spaces are part of the text": "Os espaços fazem parte do texto",
  "{where} has backslashes that can be read in two ways. Choose the way that shows the correct text.":
    "{where} tem barras invertidas que podem ser lidas de duas formas. Escolha a correta.",
  "A backslash escapes the next character": "A barra invertida protege o caractere seguinte",
  "Backslashes are part of the text": "As barras invertidas fazem parte do texto",
  "The line above the header is left out.": "A linha acima do cabeçalho fica de fora.",
  "{count} lines above the header are left out.": "{count} linhas acima do cabeçalho ficam de fora.",
  "These columns become custom fields: {list}.": "Estas colunas viram campos personalizados: {list}.",
  "These columns are used only by the other program and are left out: {list}.":
    "Estas colunas são usadas apenas pelo outro programa e ficam de fora: {list}.",
  "Rows that hold no item are left out: {list}.": "As linhas sem item ficam de fora: {list}.",
  "A spreadsheet seems to have changed the password in: {list}. It is imported exactly as it is in the file.":
    "Uma planilha parece ter alterado a senha, que é importada como está, em: {list}.",
  "LastPass may have written &amp; instead of & in the password in: {list}. It is imported exactly as it is in the file.":
    "O LastPass pode ter escrito &amp; no lugar de & na senha, que é importada como está, em: {list}.",
  "No name": "Sem nome",
  "Column {number}": "Coluna {number}",
  "Two columns have a name that means “password”. Rename one of them.":
    "Duas colunas têm nome de senha. Renomeie uma delas.",
  "The format is not recognized. A CSV file needs a header row that names its columns, such as: name, url, username, password, notes.":
    "O formato não foi reconhecido. Um arquivo CSV precisa de um cabeçalho com os nomes das colunas, como: name, url, username, password, notes.",
  "It has {found} cells, and the header has {expected}. Put quotes around any value that holds the separator.":
    "Ela tem {found} células, e o cabeçalho tem {expected}. Ponha entre aspas todo valor que contenha o separador.",
  "It has only {found} of the header's {expected} cells. The file may be cut short, or a note of several lines may lack its quotes.":
    "Ela tem só {found} das {expected} células do cabeçalho. O arquivo pode estar incompleto, ou podem faltar aspas em uma nota de várias linhas.",
  "A quote opens and never closes. The file may be cut short.":
    "Há aspas que abrem e não fecham. O arquivo pode estar incompleto.",
  "There is a single backslash, but KeePass always writes two.":
    "Há uma barra invertida sozinha, onde o KeePass escreve duas.",
  "Text follows a closing quote. Put the whole value in quotes, and write each quote in it twice.":
    "Há texto depois das aspas de fechamento. Ponha o valor inteiro entre aspas e duplique as aspas dentro dele.",
  "Row {row}": "Linha {row}",
  "Row {row} (line {line})": "Linha {row} (no texto, linha {line})",
  "My vault": "Meu cofre",
  "This XML is not a KeePass export. Export as KeePass XML (2.x).":
    "Este XML não é uma exportação do KeePass. Exporte como KeePass XML (2.x).",
  "Attachments are left out. Add them by hand to: {list}.":
    "Os anexos ficam de fora. Adicione-os manualmente a: {list}.",
  "The notes of these groups are left out: {list}.": "As notas destes grupos ficam de fora: {list}.",
  "References to other entries are imported as plain text in: {list}.":
    "As referências a outras entradas ficam como texto, em: {list}.",
  "Icons, dates and auto-type settings are left out. Only the passwords are kept from an entry's history.":
    "Ícones, datas e ajustes de autodigitação ficam de fora. Do histórico de cada entrada, as senhas são mantidas.",
  "This value is still encrypted. Export as KeePass XML (2.x).":
    "Este valor ainda está criptografado. Exporte como KeePass XML (2.x).",
  "The XML is not well formed here.": "O XML está malformado aqui.",
  "The entry has two values for {name}.": "A entrada tem dois valores para {name}.",
  "Line {line}": "Linha {line}",
  "The first {shown} of {count} items.": "Os primeiros {shown} de {count} itens.",
  "An organization's policy does not allow items of this type here.":
    "A política de uma organização não permite itens deste tipo aqui.",
  "Encrypting…": "Criptografando…",
  "The import may have succeeded. Check your vault before you try again.":
    "A importação pode ter sido concluída. Confira o cofre antes de tentar de novo.",
  "Nothing was imported.": "Nada foi importado.",
  "Import one item": "Importar um item",
  "Import {count} items": "Importar {count} itens",
  Website: "Site",
  Preview: "Prévia",
  "Importing…": "Importando…",
  "Import into": "Importar para",
  "As in the file": "Como no arquivo",
  Collection: "Coleção",
  "Items in the file": "Itens do arquivo",
  Username: "Nome de usuário",
  Folder: "Pasta",
  "One collection is created.": "Uma coleção será criada.",
  "{count} collections are created.": "{count} coleções serão criadas.",
  "One folder is created.": "Uma pasta será criada.",
  "{count} folders are created.": "{count} pastas serão criadas.",
  "The file's own folders are left out.": "As pastas do arquivo ficam de fora.",
  "An item that is in several collections goes into the folder of the first.":
    "Um item que está em várias coleções vai para a pasta da primeira.",
  "One item has the same name as an existing item. Both are kept.":
    "Um item tem o nome de outro que já existe. Ele é adicionado ao lado desse.",
  "{count} items have the same names as existing items. All of them are kept.":
    "{count} itens têm o nome de outros que já existem. Eles são adicionados ao lado desses.",
  "Open the file": "Abrir o arquivo",
  "Websites that failed the integrity check, in: {list}.":
    "Sites que falharam na verificação de integridade, em: {list}.",
  "Decrypting…": "Descriptografando…",
  "Enter the file's password": "Digite a senha do arquivo",
  "File password": "Senha do arquivo",
  "This looks correct": "Está correto",
  "How should the file be read?": "Como o arquivo deve ser lido?",
  "Read it as": "Ler como",
  "The file is empty.": "O arquivo está vazio.",
  "The file holds no items.": "O arquivo não tem itens.",
  "The file already lacks a character of the password in: {list}.":
    "Um caractere da senha se perdeu antes de o arquivo chegar aqui, em: {list}.",
  "This export is protected with a password.": "Esta exportação é protegida por senha.",
  "Imported items": "Itens importados",
  "The item is too large: the server accepts about 750 KB of text per item. Shorten its notes.":
    "O item é grande demais: o servidor aceita cerca de 750 KB de texto em cada um. Encurte as notas.",
  "The file is too large: the server accepts 64 MB of encrypted data per import. Split the file.":
    "O arquivo é grande demais: o servidor aceita 64 MB, já criptografados, por importação. Divida-o.",
  "An import may hold {items} items and {groups} folders or collections. Split the file.":
    "Uma importação pode ter {items} itens e {groups} pastas ou coleções. Divida o arquivo.",
  "The name of the folder or collection is over {most} bytes.": "O nome da pasta ou coleção passa de {most} bytes.",
  "Bring your passwords from another program. The file is read and encrypted in this browser.":
    "Traga suas senhas de outro programa. O arquivo é lido e criptografado neste navegador.",
  "Export file": "Arquivo exportado",
  "CSV, JSON or XML. The format is detected, and nothing is saved before you have seen a preview.":
    "CSV, JSON ou XML. O formato é detectado, e nada é salvo antes de você ver uma prévia.",
  "Reading the file…": "Lendo o arquivo…",
  "Open the vault": "Abrir o cofre",
  "Import another file": "Importar outro arquivo",
  "One item imported": "Um item importado",
  "{count} items imported": "{count} itens importados",
  "Now delete the file: unless it has a password, anyone can read it.":
    "Agora exclua o arquivo: se ele não tiver senha, qualquer pessoa pode lê-lo.",
  "Your organization allows no personal items, and you manage none of its collections. Ask an administrator.":
    "Sua organização não permite itens pessoais, e você não gerencia nenhuma coleção dela. Fale com um administrador.",
  "There is nowhere to import to": "Não há para onde importar",
  "Export as JSON, with or without a password. CSV holds only logins and notes.":
    "Exporte como JSON, com ou sem senha. O CSV contém só credenciais e notas.",
  "In the password manager's settings, export the passwords.":
    "Nas configurações do gerenciador de senhas, exporte as senhas.",
  "Open about:logins, and export the passwords from its menu.": "Abra about:logins e exporte as senhas pelo menu.",
  "Export the passwords from the File menu. If that gives a ZIP file, unpack it.":
    "Exporte as senhas pelo menu Arquivo. Se o resultado for um ZIP, descompacte-o.",
  "Export from the advanced options.": "Exporte pelas opções avançadas.",
  "Export from the desktop app, as CSV.": "Exporte pelo aplicativo para computador, como CSV.",
  "Export as XML (2.x), which keeps custom fields, or as CSV.":
    "Exporte como XML (2.x), que mantém os campos personalizados, ou como CSV.",
  "Where to get the file": "Onde obter o arquivo",
  "Western European": "Europa Ocidental",
  "Central European": "Europa Central",
  Cyrillic: "Cirílico",
  Greek: "Grego",
  Turkish: "Turco",
  Hebrew: "Hebraico",
  Arabic: "Árabe",
  Baltic: "Báltico",
  Vietnamese: "Vietnamita",
  Thai: "Tailandês",
  Japanese: "Japonês",
  "Simplified Chinese": "Chinês simplificado",
  "Traditional Chinese": "Chinês tradicional",
  Korean: "Coreano",
  "Western European, Mac": "Europa Ocidental, Mac",
  "This file is an archive or a spreadsheet. Unpack it, or save it as CSV, and choose that file.":
    "Este é um arquivo compactado ou no formato próprio de uma planilha. Descompacte-o, ou salve-o como CSV, e escolha esse arquivo.",
  "This is a KeePass database. Open it in KeePass, export it as XML, and choose that file.":
    "Este é um banco de dados do KeePass. Abra-o no KeePass, exporte-o como XML e escolha esse arquivo.",
  "This is not a text file in UTF-8, UTF-16 or a Windows code page.":
    "Este não é um arquivo de texto em UTF-8, UTF-16 ou em uma página de código do Windows.",
  "The file is in {encoding}, but this line is not. Export it again.":
    "O arquivo está em {encoding}, mas esta linha não. Exporte-o de novo.",
  "{where} is not in UTF-8, and the file does not say which code page it uses. Choose the one that shows this text correctly. A wrong code page would change passwords.":
    "{where} não está em UTF-8, e o arquivo não diz qual é a sua página de código. Escolha aquela em que este texto aparece correto: uma errada alteraria senhas.",
  "The file ends before its XML does. It may be cut short.":
    "O arquivo termina antes do fim do XML. Ele pode estar incompleto.",
  "There is a single &, which XML requires to be written as &amp;.": "Há um & sozinho, onde o XML exige &amp;.",
  "XML with a document type declaration is not supported. Export as KeePass XML (2.x).":
    "Um tipo de documento (DOCTYPE) não é lido. Exporte como KeePass XML (2.x).",
  "There is nothing to export": "Não há nada para exportar",
  "This vault has no items outside the trash.": "Este cofre não tem itens fora da lixeira.",
  Format: "Formato",
  "One value begins with =, +, - or @, and a spreadsheet would run it as a formula. Do not open this file in one.":
    "Um valor começa com =, +, - ou @, e uma planilha o executaria como fórmula. Não abra este arquivo em uma.",
  "{count} values begin with =, +, - or @, and a spreadsheet would run them as formulas. Do not open this file in one.":
    "{count} valores começam com =, +, - ou @, e uma planilha os executaria como fórmulas. Não abra este arquivo em uma.",
  "Anyone who gets this file can read every password in it. Delete it when you are done.":
    "Quem obtiver este arquivo poderá ler todas as senhas nele. Exclua-o quando terminar.",
  "The export is in your downloads": "A exportação está nos seus downloads",
  "Preparing…": "Preparando…",
  "Password-protected JSON": "JSON protegido por senha",
  "For a backup. Any fidovault or Bitwarden account can import it with the file's password.":
    "Para backup. Qualquer conta do fidovault ou do Bitwarden pode importá-lo com a senha do arquivo.",
  "Every type of item, not encrypted.": "Todos os tipos de item, sem criptografia.",
  "Logins and notes with their exact values, for another password manager.":
    "Credenciais e notas com os valores exatos, para outro gerenciador de senhas.",
  "CSV for a spreadsheet": "CSV para planilha",
  "An apostrophe is put before each value that would run as a formula. Import here removes it again; other programs do not.":
    "Um apóstrofo é posto antes de cada valor que seria executado como fórmula. A importação daqui o remove; outros programas, não.",
  "At least {count} characters. Without it, nobody can open the file.":
    "Pelo menos {count} caracteres. Sem ela, ninguém consegue abrir o arquivo.",
  "Confirm file password": "Confirme a senha do arquivo",
  "The trash, and who has access to what.": "A lixeira e quem tem acesso a quê.",
  "The trash, Sends, and the items of organizations.": "A lixeira, os Sends e os itens de organizações.",
  "The collections that you do not manage.": "As coleções que você não gerencia.",
  "One attachment.": "Um anexo.",
  "{count} attachments.": "{count} anexos.",
  "One item that is neither a login nor a note.": "Um item que não é credencial nem nota.",
  "{count} items that are neither logins nor notes.": "{count} itens que não são credenciais nem notas.",
  "Passkeys, password history, match rules, and the types of custom fields.":
    "Chaves de acesso, histórico de senhas, regras de correspondência e os tipos dos campos personalizados.",
  "One item of a type that a policy does not allow.": "Um item de um tipo que uma política proíbe.",
  "{count} items of types that a policy does not allow.": "{count} itens de tipos que uma política proíbe.",
  "In the file": "No arquivo",
  "One item": "Um item",
  "Left out": "Fica de fora",
  "These items cannot be decrypted, and are left out: {list}.":
    "Estes itens não podem ser descriptografados e ficam de fora: {list}.",
  "The protected export is damaged, or was edited. Export it again.":
    "A exportação protegida está danificada ou foi editada. Exporte-a de novo.",
  "That is not this file's password.": "Essa não é a senha deste arquivo.",
  "The file asks for a key derivation that Bitwarden's apps never use.":
    "O arquivo pede uma derivação de chave que os aplicativos do Bitwarden nunca usam.",
  "to export your vault": "para exportar seu cofre",
  "Save a copy of your items, as a backup or to move them to another program.":
    "Salve uma cópia dos seus itens, como backup ou para levá-los a outro programa.",
  "Export from": "Exportar de",
  "Export is turned off": "A exportação está desativada",
  "An organization's policy does not let you export your personal vault.":
    "A política de uma organização não permite que você exporte seu cofre pessoal.",
  "Checking your logins…": "Verificando suas credenciais…",
  "This report is calculated in your browser. Nothing about your passwords is sent anywhere.":
    "Calculado neste navegador. Nada sobre suas senhas é enviado a lugar algum.",
  "No logins to check": "Nenhuma credencial para verificar",
  "Add or import some, and the report appears here.": "Adicione ou importe algumas, e o relatório aparece aqui.",
  "Nothing to fix": "Nada a corrigir",
  "One login was checked.": "Uma credencial foi verificada.",
  "{count} logins were checked.": "{count} credenciais foram verificadas.",
  "One password was not checked, because it is hidden from you or asks for the master password.":
    "Uma senha não foi verificada, porque está oculta para você ou pede a senha mestra.",
  "{count} passwords were not checked, because they are hidden from you or ask for the master password.":
    "{count} senhas não foram verificadas, porque estão ocultas para você ou pedem a senha mestra.",
  "One login cannot be decrypted.": "Uma credencial não pode ser descriptografada.",
  "{count} logins cannot be decrypted.": "{count} credenciais não podem ser descriptografadas.",
  "Reused passwords": "Senhas repetidas",
  "If one site leaks the password, attackers can use it on the other sites. Give each site its own password.":
    "Quando a senha de um site vaza, os outros também ficam abertos. Dê a cada um a sua.",
  "Password {number}, used {count} times": "Senha {number}, usada {count} vezes",
  "Weak passwords": "Senhas fracas",
  "These passwords are short or follow a common pattern. Replace them with generated ones.":
    "Estas são curtas ou seguem um padrão fácil de adivinhar. Troque-as por senhas geradas.",
  "Very weak": "Muito fraca",
  Weak: "Fraca",
  "Insecure websites": "Sites inseguros",
  "What you send to these addresses is not encrypted. Use https:// where the site offers it.":
    "O que você envia a estes endereços não é criptografado. Use https:// onde o site oferecer.",
  "Show more": "Mostrar mais",
  "to count your security keys": "para contar suas chaves de segurança",
  "Your account has a security key. Confirm your identity to check whether you also have a spare key.":
    "Sua conta tem uma chave de segurança. Confirme que é você para ver se há uma reserva.",
  "Spare FIDO2 key": "Chave FIDO2 reserva",
  "Check my keys": "Verificar minhas chaves",
  "You have a spare FIDO2 key": "Você tem uma chave FIDO2 reserva",
  "Keep it in a different place from the key that you use every day.": "Guarde-a longe da que você usa todo dia.",
  "You have no spare FIDO2 key": "Você não tem uma chave FIDO2 reserva",
  "Add a second one, so that losing the first does not lock you out.":
    "Adicione uma segunda, para não perder o acesso se perder a primeira.",
  "You have no FIDO2 key": "Você não tem nenhuma chave FIDO2",
  "A passkey or security key cannot be phished. Add one, and a spare.":
    "Uma chave de acesso ou de segurança resiste a phishing. Adicione uma, e outra de reserva.",
};
