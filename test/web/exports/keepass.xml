<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<KeePassFile>
  <Meta><RecycleBinUUID>Ymlu</RecycleBinUUID></Meta>
  <Root>
    <Group>
      <UUID>cm9vdA==</UUID>
      <Name>Database</Name>
      <Group>
        <Name>Home</Name>
        <Notes />
        <Group>
          <Name>Food</Name>
          <Entry>
            <Tags>town</Tags>
            <String><Key>Title</Key><Value>Café</Value></String>
            <String><Key>UserName</Key><Value>zo&#xEB;</Value></String>
            <String><Key>Password</Key><Value ProtectInMemory="True"> pä,ss&quot;wörd </Value></String>
            <String><Key>URL</Key><Value>https://cafe.example/login</Value></String>
            <String><Key>Notes</Key><Value>First line
second line</Value></String>
            <String><Key>Door</Key><Value ProtectInMemory="True"><![CDATA[<0042>]]></Value></String>
            <String><Key>TimeOtp-Secret-Base32</Key><Value>JBSWY3DPEHPK3PXP</Value></String>
            <Binary><Key>menu.pdf</Key><Value Ref="0" /></Binary>
            <History>
              <Entry>
                <Times><LastModificationTime>2025-01-02T03:04:05Z</LastModificationTime></Times>
                <String><Key>Password</Key><Value>older</Value></String>
              </Entry>
              <Entry>
                <Times><LastModificationTime>ALDn4A4AAAA=</LastModificationTime></Times>
                <String><Key>Password</Key><Value>old</Value></String>
              </Entry>
            </History>
          </Entry>
        </Group>
      </Group>
      <Group>
        <UUID>Ymlu</UUID>
        <Name>Recycle Bin</Name>
        <Entry><String><Key>Title</Key><Value>Deleted</Value></String></Entry>
      </Group>
    </Group>
  </Root>
</KeePassFile>
