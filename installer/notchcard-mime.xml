<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-notchcard">
    <comment>Notchcard catalogue</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="notchcard"/>
    <glob pattern="*.notchcard"/>
  </mime-type>
</mime-info>
