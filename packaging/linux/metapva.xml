<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-metapva">
    <comment>MetaPVA project</comment>
    <glob pattern="*.metapva"/>
    <icon name="metapva"/>
  </mime-type>
</mime-info>
