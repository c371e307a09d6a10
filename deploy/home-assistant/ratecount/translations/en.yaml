configuration:
  address:
    name: Address
    description: The name or IP address at which phones and sensors reach this machine. It is normally found by itself.
  token:
    name: Token
    description: >-
      Lets wall displays and programs read the counts on port 8480, and give head counts. Use at least 16 characters.
      After a change, print new QR codes.
  more_settings:
    name: More settings
    description: Lines of RateCount's configuration file, such as triggers and alerts.
network:
  1885/tcp: Where sensors send their records
  8480/tcp: The page for QR codes, wall displays and public rooms
