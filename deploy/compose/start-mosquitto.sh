#!/bin/sh
# Runs in the broker's container: hashes the "user:password" words of $ACCOUNTS, then starts Mosquitto.
set -eu

passwords=/etc/mosquitto/ratecount.passwords
umask 077
rm -f "$passwords"
tr -s ' ' '\n' <<END >"$passwords"
$ACCOUNTS
END
unset ACCOUNTS
mosquitto_passwd -U "$passwords"
# Mosquitto wants both files to be its own, with mode 600. A mounted file belongs to a user of the host.
rules=/etc/mosquitto/ratecount.acl
rm -f "$rules"
cat /etc/mosquitto/supplied.acl >"$rules"
# Started as root, Mosquitto changes user before it reads them.
[ "$(id -u)" != 0 ] || chown mosquitto:mosquitto "$passwords" "$rules"
exec mosquitto -c /etc/mosquitto/mosquitto.conf
