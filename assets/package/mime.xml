<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-poosl">
    <comment>POOSL model</comment>
    <acronym>POOSL</acronym>
    <expanded-acronym>Parallel Object-Oriented Specification Language</expanded-acronym>
    <sub-class-of type="text/plain"/>
    <icon name="app.sojourn.desktop"/>
    <glob pattern="*.poosl"/>
  </mime-type>
</mime-info>
